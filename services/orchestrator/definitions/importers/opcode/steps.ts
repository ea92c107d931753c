import { asText, formatDuration, type Retry as OurRetry, withoutUndefined } from "@waybill/protocol";
import type { StepDefinition, TaskDefinition } from "../../schema/step.ts";
import {
  binary,
  bind,
  type Cel,
  call,
  list,
  literal,
  map,
  path,
  placeholder,
  RESULT,
  ternary,
  variable,
} from "../cel.ts";
import { ACTIONS, type Doing } from "./actions.ts";
import { translateCel } from "./conditions.ts";
import { goDurationMs, goTimeout } from "./durations.ts";
import { translateLoop } from "./loops.ts";
import { OWN_ACTIONS } from "./own-actions.ts";
import { shown, template } from "./placeholders.ts";
import { OTHERWISE, PASS, type Planned } from "./plan.ts";
import { type Config, Retry, shaped } from "./schema.ts";
import type { Scope, Workflow } from "./scope.ts";

/** Where each key of one of our steps comes from. */
const ORIGINS = {
  if: "/condition",
  needs: "/depends_on",
  onFailure: "/on_error",
  with: "/params",
  set: "/params/data",
  workflow: "/params/template_name",
  version: "/params/version",
  task: "/config",
  output: "",
  switch: "/config/expression",
  forEach: "/config/over",
  while: "/config/condition",
  until: "/config/condition",
  sleep: "/config/duration",
  signal: "/config/signal",
};

/** Our step, after any that it needs for itself. */
export function translateStep(planned: Planned, workflow: Workflow): StepDefinition[] {
  const { step, name, path: at, onError } = planned;
  const { notes } = workflow;
  const scope: Scope = { ...workflow, at: planned };
  const { before, output, ...doing }: Doing & { before?: StepDefinition } = doingOf(scope);
  const guard = step.condition === undefined ? undefined : expression(step.condition, "/condition", scope);
  const onFailure = onError.ignore ? ("ignore" as const) : undefined;
  const ours: StepDefinition = {
    id: name,
    if: guard,
    ...doing,
    output,
    timeout: notes.at(`${at}/timeout`, undefined, () => goTimeout(step.timeout)),
    retry: retryOf(scope),
    onFailure,
  };
  const steps = before ? [{ ...before, if: guard, onFailure }, ours] : [ours];
  return steps.map((each) => notes.mark(withoutUndefined(each), at, ORIGINS));
}

function doingOf(scope: Scope): Doing {
  const { work } = scope.at;
  switch (work.type) {
    case "action":
      return action(scope);
    case "condition":
      return condition(work.config, scope);
    case "loop":
      return { ...translateLoop(work.config, scope), steps: listOf(PASS, scope) };
    case "parallel":
      return parallel(work.config, scope);
    case "wait":
      return wait(work.config, scope);
    case "reasoning":
      return { task: question(work.config, scope) };
  }
}

function listOf(key: string, scope: Scope): StepDefinition[] {
  return (scope.at.lists.get(key) ?? []).flatMap((planned) => translateStep(planned, scope));
}

function expression(source: string, at: string, scope: Scope): string {
  return scope.notes.at(scope.at.path + at, "true", () => translateCel(source, scope).text);
}

function action(scope: Scope): Doing {
  const { action: name, params = {} } = scope.at.step;
  const at = `${scope.at.path}/params`;
  if (name === undefined) {
    scope.notes.refuse(
      `${scope.at.path}/action`,
      "is required",
      "Name an action, or give the step another type.",
    );
    return { set: null };
  }
  const translate = ACTIONS.get(name) ?? OWN_ACTIONS.get(name);
  // Any other is a plugin's, or one of ours.
  return translate?.(params, at, scope) ?? { action: name, with: template(params, at, "free", scope) };
}

function condition(config: Config<"condition">, scope: Scope): Doing {
  const { lists } = scope.at;
  const values = [...lists.keys()].filter((key) => key !== OTHERWISE);
  const outcome = (branch: Cel): Cel => {
    const when = (empty: boolean, output: Cel, otherwise: Cel): Cel => {
      const among = values.filter((value) => (lists.get(value)?.length === 0) === empty);
      return among.length === 0
        ? otherwise
        : ternary(binary(branch, "in", list(among.map(literal))), output, otherwise);
    };
    const unmatched = lists.has(OTHERWISE)
      ? map([
          ["branch", literal("default")],
          ["output", RESULT],
        ])
      : map([
          ["branch", branch],
          ["skipped", literal(true)],
        ]);
    return when(
      false,
      map([
        ["branch", branch],
        ["output", RESULT],
      ]),
      when(true, map([["branch", branch]]), unmatched),
    );
  };
  return {
    switch: expression(config.expression, "/config/expression", scope),
    cases: Object.fromEntries(values.map((value) => [value, listOf(value, scope)])),
    default: lists.has(OTHERWISE) ? listOf(OTHERWISE, scope) : undefined,
    output: placeholder(bind("branch", call("text", path(variable("attempt"), "input")), outcome)),
  };
}

function parallel({ mode = "all" }: Config<"parallel">, scope: Scope): Doing {
  const keys = [...scope.at.lists.keys()];
  const branches = Object.fromEntries(
    keys.map((key) => {
      const steps = listOf(key, scope);
      return [key, steps.length > 0 ? steps : [{ id: scope.plan.newName("nothing"), set: null }]];
    }),
  );
  if (mode === "all")
    return {
      parallel: branches,
      output: { mode, branches: keys.map((key) => placeholder(path(RESULT, key))) },
    };
  const winner = "${{ int(result.map(name, name)[0].split('_')[1]) }}";
  return { race: branches, output: { mode, winner, output: "${{ result.map(name, result[name])[0] }}" } };
}

function wait({ duration, signal }: Config<"wait">, scope: Scope): Doing {
  const { notes } = scope;
  const at = `${scope.at.path}/config`;
  if (duration === undefined && signal !== undefined) {
    const name = asText(template(signal, `${at}/signal`, "text", scope));
    return { signal: name, output: { signal: name, payload: placeholder(RESULT) } };
  }
  if (duration === undefined) notes.refuse(at, "has neither duration nor signal", "Add one of the two.");
  else if (signal !== undefined)
    notes.warn(`${at}/signal`, "is ignored beside duration", "Remove one of the two.");
  if (duration?.includes("${{")) {
    const sleep = asText(template(duration, `${at}/duration`, "text", scope));
    return { sleep, output: { waited: "${{ attempt.durationMs }}" } };
  }
  const waited = notes.at(`${at}/duration`, 0, () => goDurationMs(duration ?? "0"));
  return { sleep: formatDuration(waited), output: { waited } };
}

function question(config: Config<"reasoning">, scope: Scope): TaskDefinition {
  const { prompt_context: prompt, options = [], data_inject: data, fallback, target_agent: agent } = config;
  const { notes, at } = scope;
  const where = `${at.path}/config`;
  const timeout = notes.at(`${where}/timeout`, undefined, () => goTimeout(config.timeout));
  const meanings = options.flatMap(({ id, description }) =>
    description ? `${id}: ${asText(description)}` : [],
  );
  const prose = (text: string): string => asText(shown(text, scope, false));
  const task = withoutUndefined({
    title: prose(prompt ?? at.step.id),
    description: meanings.length > 0 ? prose(meanings.join("\n")) : undefined,
    data: data && shown(data, scope),
    options: options.length > 0 ? options.map(({ id }) => prose(id)) : undefined,
    assignee: agent && asText(template(agent, `${where}/target_agent`, "text", scope)),
    timeout,
    fallback: fallback !== undefined && (timeout ?? at.step.timeout) ? prose(fallback) : undefined,
  });
  return notes.mark(task, where, {
    title: "/prompt_context",
    data: "/data_inject",
    assignee: "/target_agent",
  });
}

function retryOf({ at, notes }: Scope): OurRetry | undefined {
  const where = `${at.path}/retry`;
  const {
    max = 0,
    backoff = "none",
    delay = "0",
    max_delay,
  } = shaped(Retry, at.step.retry ?? {}, where, notes) ?? {};
  if (max <= 0) return undefined;
  return withoutUndefined({
    max,
    backoff: backoff === "none" ? "constant" : backoff,
    delay: formatDuration(notes.at(`${where}/delay`, 0, () => goDurationMs(delay))),
    maxDelay: notes.at(`${where}/max_delay`, undefined, () => goTimeout(max_delay)),
  });
}
