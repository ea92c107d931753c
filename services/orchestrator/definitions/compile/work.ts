import { type Json, type JsonObject, pointer } from "@waybill/protocol";
import { type Computed, LISTS, type StepList, type Work } from "../../engine/graph.ts";
import { announcement } from "../../engine/side-actions.ts";
import { taskFaults } from "../../engine/work/tasks.ts";
import { SIGNAL_NAME, SIGNAL_NAME_HINT, wakeTime } from "../../engine/work/waits.ts";
import {
  type SideActionDefinition,
  STEP_KINDS,
  type StepDefinition,
  type StepKind,
  type TaskDefinition,
} from "../schema/step.ts";
import { compileAction } from "./action.ts";
import { limitMs } from "./limits.ts";
import { isLiteral, type Sheet, type Site } from "./sheet.ts";

/** One step that is being compiled. Paths given to `nest` and `beside` are relative to it. */
export interface StepBuilder {
  sheet: Sheet;
  definition: StepDefinition;
  path: string;
  site: Site;
  within(when: Site["when"], ...locals: string[]): Site;
  /** These give the step a list under `key`: of written steps, one that is compiled already, or of one action. */
  nest(key: string, steps: StepDefinition[], path: string, outer: Site): void;
  hold(key: string, list: StepList): void;
  beside(key: string, action: SideActionDefinition, path: string, site: Site): void;
}

export function compileWork(step: StepBuilder): Work {
  const kind = step.sheet.kindOf(step.definition, STEP_KINDS, step.path, "step");
  return KINDS[kind ?? "set"](step);
}

const KINDS: Record<StepKind, (step: StepBuilder) => Work> = {
  set: (step) => ({ kind: "set", value: value(step, "set") }),
  sleep: (step) => ({ kind: "sleep", until: time(step, "sleep") }),
  task: (step) => question(step, step.definition.task as TaskDefinition),
  while: (step) => loop(step, "while"),
  until: (step) => loop(step, "until"),
  parallel: (step) => branches(step, "parallel"),
  race: (step) => branches(step, "race"),

  action(step) {
    const { action = "", with: input = null, delivery } = step.definition;
    const call = compileAction(step.sheet, action, input, step.path, step.site);
    return { ...call, atMostOnce: delivery === "at-most-once" };
  },

  workflow(step) {
    const { workflow = "", version, with: input = {}, wait = true, delay } = step.definition;
    const callee = { workflow, version: version?.toString() };
    const isComputed = !isLiteral(workflow);
    if (!isComputed) step.sheet.calls.push({ callee, input, path: step.path });
    return {
      kind: "workflow",
      callee,
      child: isComputed ? value(step, "workflow") : undefined,
      input: value(step, "with"),
      detached: !wait,
      delay: delay === undefined ? undefined : time(step, "delay"),
    };
  },

  signal(step) {
    const { signal = "" } = step.definition;
    if (isLiteral(signal) && !SIGNAL_NAME.test(signal))
      step.sheet.refuse(`${step.path}/signal`, "cannot name a signal", SIGNAL_NAME_HINT);
    return { kind: "signal", name: value(step, "signal") };
  },

  switch(step) {
    const { sheet, definition, path, site } = step;
    if (!definition.cases)
      sheet.refuse(`${path}/cases`, "is required with switch", "Map each value to a list of steps.");
    const cases = new Map<string, string>();
    for (const [text, steps] of Object.entries(definition.cases ?? {})) {
      // The case becomes part of step ids, which go in URLs.
      const key = /^[\w-]{1,32}$/.test(text) && text !== "default" ? `.${text}` : `.case:${cases.size + 1}`;
      cases.set(text, key);
      step.nest(key, steps, pointer("cases", text), step.within("inside"));
    }
    if (definition.default) step.nest(".default", definition.default, "/default", step.within("inside"));
    const choice = sheet.expression(String(definition.switch), `${path}/switch`, site);
    return { kind: "switch", value: choice, cases, otherwise: definition.default && ".default" };
  },

  forEach(step) {
    const { forEach, concurrency = 1 } = step.definition;
    body(step, "forEach", "item", "index");
    const items =
      typeof forEach === "string"
        ? step.sheet.expression(forEach, `${step.path}/forEach`, step.site)
        : value(step, "forEach");
    return { kind: "forEach", items, concurrency };
  },
};

function value(
  { sheet, definition, path, site }: StepBuilder,
  key: "set" | "with" | "workflow" | "signal" | "sleep" | "delay" | "forEach",
): Computed {
  return sheet.template(definition[key] ?? null, `${path}/${key}`, site);
}

function time(step: StepBuilder, key: "sleep" | "delay"): Computed {
  const written = step.definition[key] ?? "";
  if (isLiteral(written) && wakeTime(written, 0) === undefined) {
    step.sheet.refuse(
      `${step.path}/${key}`,
      "must be a duration or a time",
      "For example 90s, 7d or 2030-01-31T09:00:00Z.",
    );
  }
  return value(step, key);
}

function body(step: StepBuilder, kind: string, ...locals: string[]): void {
  const { steps } = step.definition;
  if (!steps)
    step.sheet.refuse(`${step.path}/steps`, `is required with ${kind}`, "List the steps of one pass.");
  step.nest(LISTS.pass, steps ?? [], "/steps", step.within("inside", ...locals));
}

function loop(step: StepBuilder, kind: "while" | "until"): Work {
  const { sheet, definition, path } = step;
  body(step, kind, "index");
  const condition = sheet.condition(
    definition[kind] ?? false,
    `${path}/${kind}`,
    step.within("after", "index"),
  );
  return { kind, condition, maxIterations: definition.maxIterations };
}

function branches(step: StepBuilder, kind: "parallel" | "race"): Work {
  const lists = Object.entries(step.definition[kind] ?? {});
  for (const [name, steps] of lists) step.nest(`.${name}`, steps, pointer(kind, name), step.within("inside"));
  return { kind, names: lists.map(([name]) => name) };
}

function question(
  step: StepBuilder,
  { form, requiredIf = {}, notify, remindAfter, timeout, ...fields }: TaskDefinition,
): Work {
  const { sheet, site, definition } = step;
  const path = `${step.path}/task`;
  const literals: JsonObject = Object.fromEntries(
    Object.entries<Json>(fields).filter(([, written]) => isLiteral(written)),
  );
  for (const fault of taskFaults(literals)) sheet.errors.push({ ...fault, path: path + fault.path });
  const checkForm = sheet.schema(form, `${path}/form`);
  if (literals.fallback !== undefined && fields.options === undefined) {
    sheet.errors.push(...(checkForm?.(literals.fallback, `${path}/fallback`).errors ?? []));
  }
  if (fields.fallback !== undefined && (timeout ?? definition.timeout) === undefined) {
    sheet.refuse(
      `${path}/fallback`,
      "is never used, because the task has no timeout",
      "Add one, as in timeout: 24h.",
    );
  }
  const beside = step.within("before", "task");
  if (typeof notify === "string")
    step.hold(LISTS.notify, announcement("notify", sheet.template(notify, `${path}/notify`, beside)));
  else if (notify) step.beside(LISTS.notify, notify, "/task/notify", beside);
  const fill = checkForm && ((data: Json) => checkForm(data, ""));
  return {
    kind: "task",
    fields: sheet.template(fields, path, site),
    form,
    fill,
    requiredIf: Object.entries(requiredIf).map(([key, written]) => [
      key,
      sheet.condition(written, path + pointer("requiredIf", key), step.within("before", "answer")),
    ]),
    remindAfterMs: limitMs(remindAfter),
  };
}
