import { type Json, withoutUndefined } from "@waybill/protocol";
import type { StepDefinition, TaskDefinition } from "../../../schema/step.ts";
import {
  binary,
  type Cel,
  interpolate,
  literal,
  map,
  NULL,
  path,
  placeholder,
  RESULT,
  ternary,
  variable,
} from "../../cel.ts";
import { formOf, meetsRequirements, requirementsOf } from "../fields.ts";
import { partName, type Role } from "../names.ts";
import type { Step } from "../schema.ts";
import type { Sources } from "../texts.ts";
import { durationOf, failing, isType } from "../values.ts";

/** One step that is being translated. */
export interface Site extends Sources {
  step: Step;
  /** Its place in the file. */
  at: string;
  /** The id of the part that has its outputs, which comes last. */
  key: string;
  /** Its `timeout`, as ours are written. */
  timeout: string | undefined;
}

/** One of our steps. `when` is added to the condition of the step that it is part of. */
export type Part = Omit<StepDefinition, "if"> & { when?: Cel };

export function named({ key }: Site, role: Role): string {
  return partName(key, role);
}

/** A task whose answer is the step's outputs. Unless its timeout is an error, that only brings reminders. */
export function question(site: Site, id: string, own: Partial<TaskDefinition> = {}): StepDefinition {
  const { step, at, scope, timeout } = site;
  const { outputs = [] } = step;
  const requirements = requirementsOf(outputs, `${at}/outputs`, scope, path(variable("answer"), "data"));
  const waitsOn = step.on_timeout === "notify-and-wait" || step.on_timeout === "escalate";
  const task: TaskDefinition = {
    title: interpolate([step.name || step.id]),
    description: step.description && interpolate([step.description]),
    data: placeholder(site.inputs),
    form: formOf(outputs),
    requiredIf:
      requirements.length === 0
        ? undefined
        : Object.fromEntries(requirements.map(([name, { text }]) => [name, text])),
    remindAfter: waitsOn ? timeout : undefined,
    ...own,
  };
  return withoutUndefined({
    id,
    task: withoutUndefined(task),
    timeout: waitsOn ? undefined : timeout,
    output: placeholder(path(RESULT, "data")),
  });
}

export function retryOf({ step: { retry }, at, scope }: Site): StepDefinition["retry"] {
  if (!retry?.max) return undefined;
  const { max, backoff = "exponential" } = retry;
  const delay = durationOf(retry.delay, `${at}/retry/delay`, scope.notes);
  return withoutUndefined({
    max,
    backoff: backoff === "exponential" || backoff === "linear" ? backoff : "constant",
    delay,
  });
}

/** The `timeout` and `on_timeout` of a step that waits for no person. */
export function timeLimitOf(site: Site): Pick<StepDefinition, "timeout" | "onFailure"> {
  const { step, timeout } = site;
  if (!timeout || step.on_timeout === "notify-and-wait") return {};
  if (step.on_timeout !== "escalate") return { timeout };
  const title = interpolate([`${step.name || step.id} did not end within ${timeout}`]);
  const escalation = question(site, named(site, "Escalation"), { title });
  return { timeout, onFailure: rescue(site, "TIMEOUT", escalation) };
}

/** A fallback for one kind of error. Any other still fails the step. */
export function rescue(site: Site, code: string, instead: StepDefinition): StepDefinition["onFailure"] {
  const error = (key: string): Cel => path(variable("error"), key);
  const failure: StepDefinition = {
    id: named(site, "Failure"),
    if: binary(error("code"), "!=", literal(code)).text,
    action: "core.fail",
    with: { code: placeholder(error("code")), message: placeholder(error("message")) },
  };
  return { fallback: [failure, instead] };
}

/** Outputs are an object. Nothing counts as an empty one, and anything else goes under `key`. */
export function asOutputs(value: Cel, key: string): Cel {
  const isBlank = binary(binary(value, "==", NULL), "||", binary(value, "==", literal("")));
  return ternary(isType(value, "map"), value, ternary(isBlank, map([]), map([[key, value]])));
}

/** With `validation: strict`, the outputs are checked as those of a submit are. */
export function checked(
  { step, at, scope }: Site,
  outputs: Cel,
): { output: Json; outputSchema?: StepDefinition["outputSchema"] } {
  if (step.validation !== "strict") return { output: placeholder(outputs) };
  const declared = step.outputs ?? [];
  const given = requirementsOf(declared, `${at}/outputs`, scope, outputs).reduce(
    (rest, rule) =>
      ternary(
        meetsRequirements([rule], outputs),
        rest,
        failing(`The output ${rule[0]} is required, and is missing`),
      ),
    outputs,
  );
  return { output: placeholder(given), outputSchema: formOf(declared) };
}
