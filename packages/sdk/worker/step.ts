import {
  Declaration,
  type FieldError,
  fieldErrors,
  type Json,
  type PollReply,
  type SecretReference,
} from "@waybill/protocol";
import { NonRetryableError } from "../errors.ts";
import { asWritten, describeFaults, strayKeys } from "../workflows/config.ts";
import type { ChildOptions, RunContext, Step } from "../workflows/step.ts";
import { storable } from "../workflows/storable.ts";
import type { WorkflowSpec } from "../workflows/workflow.ts";

const ATTEMPT_KEYS = ["retry", "timeout", "delivery"];
const CHILD_KEYS = ["name", "version", "timeout", "retry", "delay", "wait"];
const TASK_FIELDS = ["title", "description", "data", "options", "assignee", "fallback"];
const TASK_KEYS = [...TASK_FIELDS, "form", "notify", "remindAfter", "timeout"];
const MAX_NAME = 200;
/** A refused call is no attempt and waits for nothing, so a loop that catches it would freeze the process. */
const MAX_REFUSALS = 10_000;

/** What a function asks for with one call. A `run` with no options has no declaration. */
export interface Wish {
  name: string;
  declaration?: Declaration;
  work?(context: RunContext): unknown;
  /** A workflow that has to be registered before the step can start. */
  child?: WorkflowSpec;
}

/** The `step` that a function gets. It checks each call and turns it into a wish. */
export function stepFor(
  ask: (wish: Wish) => Promise<Json>,
  giveUp: (error: unknown) => void,
  limits: PollReply["limits"],
): Step {
  let refusalsInARow = 0;
  /** Known only until the work's first `await`: to follow it further would slow every promise in the process. */
  let working: string | undefined;
  const watched =
    (name: string, work: NonNullable<Wish["work"]>): Wish["work"] =>
    (context) => {
      working = name;
      try {
        return work(context);
      } finally {
        working = undefined;
      }
    };
  const asking =
    <Args extends unknown[]>(wishOf: (...args: Args) => Wish) =>
    (...args: Args): Promise<never> => {
      let outcome: Promise<Json>;
      try {
        if (working !== undefined) throw nestedStep(working);
        outcome = ask(wishOf(...args));
        refusalsInARow = 0;
      } catch (error) {
        if (++refusalsInARow === MAX_REFUSALS) giveUp(error);
        outcome = refusalsInARow < MAX_REFUSALS ? Promise.reject(error) : new Promise(() => {});
      }
      // A step may fail before the function awaits it, and that must not end the process.
      outcome.catch(() => {});
      return outcome as Promise<never>;
    };
  const inputOf = (name: unknown, input: unknown, secrets?: SecretReference[]): Json =>
    storable(input, `The input of the step "${String(name)}"`, limits.input, secrets);

  return {
    run: asking((step, work) => {
      const { name, ...options } = typeof step === "object" && step !== null ? step : { name: step };
      const faults = strayKeys(options, ATTEMPT_KEYS);
      if (typeof work !== "function")
        faults.push({ path: "/its second argument", message: "must be a function" });
      const plain = faults.length === 0 && Object.values(options).every((value) => value === undefined);
      const asked: Wish = plain ? { name: nameOf(name) } : wish(name, { ...options, kind: "run" }, faults);
      asked.work = watched(asked.name, work);
      return asked;
    }),
    sleep: asking((name, until) => wish(name, { kind: "sleep", until: until ?? "" }, [])),
    action: asking((name, action, given, options = {}) => {
      const secrets: SecretReference[] = [];
      const call = { kind: "action", action: action ?? "", input: inputOf(name, given, secrets) };
      const references = secrets.length > 0 ? { secrets } : {};
      return wish(name, { ...options, ...call, ...references }, strayKeys(options, ATTEMPT_KEYS));
    }),
    runWorkflow: asking((target: WorkflowSpec | string, given?: unknown, options: ChildOptions = {}) => {
      const child = typeof target === "object" ? target : undefined;
      const workflow = child?.name ?? target ?? "";
      const { name = workflow, delay: until, version = child?.config.version, ...rest } = options;
      const call = { kind: "workflow", workflow, version, until, input: inputOf(name, given) };
      return { ...wish(name, { ...rest, ...call }, strayKeys(options, CHILD_KEYS)), child };
    }),
    waitForSignal: asking((signal, options = {}) => {
      const { name = signal, timeout } = options;
      return wish(name, { kind: "signal", signal, timeout }, strayKeys(options, ["name", "timeout"]));
    }),
    task: asking((name, task) => {
      const { form, notify, remindAfter, timeout, ...fields } = task ?? {};
      const faults = strayKeys(task ?? {}, TASK_KEYS);
      if (typeof fields.title !== "string") faults.push({ path: "/title", message: "is required" });
      const stored = { input: inputOf(name, fields), form: form && inputOf(name, form) };
      return wish(name, { kind: "task", ...stored, notify, remindAfter, timeout }, faults);
    }),
  };
}

export function nestedStep(outer: string): NonRetryableError {
  return new NonRetryableError(
    `A step was called inside the step "${outer}", where a replay would skip it. Call it before or after.`,
    { code: "INVALID_STEP" },
  );
}

function wish(given: unknown, options: object, known: FieldError[]): Wish {
  const name = nameOf(given);
  const declaration = asWritten(options);
  const faults = known.length > 0 ? known : fieldErrors(Declaration, declaration);
  if (faults.length > 0)
    throw new NonRetryableError(`The step "${name}" ${describeFaults(faults)}`, { code: "INVALID_STEP" });
  return { name, declaration: declaration as Declaration };
}

/** In a step's id, a dot leads to a nested step. */
function nameOf(name: unknown): string {
  if (typeof name === "string" && name !== "" && name.length <= MAX_NAME)
    return name.replace(/[.\p{Cc}\p{Cs}]/gu, "_");
  throw new NonRetryableError(`A step's name is a text of 1 to ${MAX_NAME} characters.`, {
    code: "INVALID_STEP",
  });
}
