import type { Execution, HistoryEntry } from "../client/generated.ts";
import type { StartOptions } from "../options.ts";
import type { Duration } from "../workflows/step.ts";
import type { Workflow } from "../workflows/workflow.ts";
import type { Call, Mock } from "./mocks.ts";

export interface Mocks {
  /** By the action's name. */
  actions?: Record<string, Mock>;
  /** By the name of a `step.run`, in place of its function. */
  steps?: Record<string, Mock>;
  /** By the step's name. Each gives a choice, or `{choice, data, reason}`. */
  tasks?: Record<string, Mock>;
  /** By the signal's name. Each gives the body, whenever a step begins to wait for it. */
  signals?: Record<string, Mock>;
}

/** A code workflow, the path of a workflow file or of a folder of them, or a file's text. */
export type WorkflowSource = Workflow | string | URL;

export interface TestOptions extends Mocks {
  /** Those that are called by name. Files beside a file, and children given to `step.runWorkflow`, are found. */
  workflows?: readonly WorkflowSource[];
  /** Where the clock begins: the real time unless given. */
  now?: Date | string;
  /** One that is not given reads as `secret-NAME`. */
  secrets?: Record<string, string>;
  /** What expressions see as `env`. */
  env?: Record<string, string>;
  /** Keys of `waybill.yaml`: `actions`, `actionModules` and the limits that begin with `max`. */
  settings?: Record<string, unknown>;
  /** How much real time a function may take while nothing else happens: 4 s unless given. */
  patience?: Duration;
}

export interface RunOptions<Input> extends TestOptions, Pick<StartOptions, "version" | "deadline"> {
  input?: Input;
}

export interface TaskAnswer {
  choice?: string;
  data?: unknown;
  reason?: string;
}

/** An execution that has ended. */
export interface Outcome<Output> extends Omit<Execution, "output"> {
  /** Null unless it completed. */
  output: Output;
  /** Virtual milliseconds from its start to its end. */
  elapsedMs: number;
  history: HistoryEntry[];
  /** Those of every execution in the test, oldest first; or only those with this name. */
  calls(name?: string): Call[];
}
