import type { Declaration, FieldError, Json, JsonObject, SecretReference } from "@waybill/protocol";
import type { Reference } from "@waybill/runtime";

/** A compiled value, and what it reads, so that only that much of the scope is built. */
export interface Computed<Value = Json> {
  references: Reference[];
  evaluate(scope: JsonObject): Value;
}

export interface RetryPolicy {
  max: number;
  backoff: "constant" | "linear" | "exponential";
  delayMs: number;
  maxDelayMs: number;
}

export const WORKFLOW_NAME = /^[A-Za-z0-9][A-Za-z0-9._-]{0,127}$/;

export type Callee = { action: string } | { workflow: string; version?: string };

/** An action or a child workflow. Both are sent as commands. */
export interface Call {
  kind: "action" | "workflow";
  callee: Callee;
  /** Present if the child's name is computed, in which case `callee` has it as it was written. */
  child?: Computed;
  input: Computed;
  /** Present if the input names secrets. */
  secrets?: Computed<SecretReference[]>;
  /** Set if it tells of a task: those whom the task names, or the escalation channel. */
  announces?: "notify" | "alert";
  atMostOnce?: boolean;
  /** The step ends as soon as the child exists. */
  detached?: boolean;
  /** The child goes on when the step stops waiting for it. */
  outlivesTimeout?: boolean;
  delay?: Computed;
}

export interface Question {
  kind: "task";
  /** Gives `title`, and any of `description`, `data`, `options`, `assignee` and `fallback`. */
  fields: Computed;
  form: JsonObject | undefined;
  /** Checks an answer's data against the form, and adds its defaults. */
  fill?(data: Json): { value: Json; errors: FieldError[] };
  /** The keys that an answer's data must have if their condition, which sees `answer`, holds. */
  requiredIf?: [key: string, condition: Computed<boolean>][];
  remindAfterMs: number | undefined;
}

export type Container =
  | { kind: "switch"; value: Computed; cases: Map<string, string>; otherwise: string | undefined }
  | { kind: "forEach"; items: Computed; concurrency: number }
  | { kind: "while" | "until"; condition: Computed<boolean>; maxIterations: number | undefined }
  | { kind: "parallel" | "race"; names: string[] };

export type Work =
  | Call
  | Question
  | Container
  /** Done by the worker that holds the execution. */
  | { kind: "run"; atMostOnce: boolean }
  | { kind: "set"; value: Computed }
  | { kind: "sleep"; until: Computed }
  | { kind: "signal"; name: Computed };

export type Jump = { goto: string };

/** The names of the lists that a step or a workflow holds, besides `.name` for a case or a branch. */
export const LISTS = {
  main: "",
  pass: "[]",
  fallback: ":fallback",
  notify: ":notify",
  alert: ":alert",
  compensate: ":compensate",
  onFailure: ":onFailure",
} as const;

export interface StepNode {
  name: string;
  /** Its place in its list, from 0. */
  position: number;
  /** Whether it waits for every step above it, as it does until a list uses `needs`. */
  followsAll: boolean;
  work: Work;
  lists: Map<string, StepList>;
  needs: StepNode[];
  /** The steps that need this one. */
  dependents: StepNode[];
  condition?: Computed<boolean>;
  timeoutMs?: number;
  retry?: RetryPolicy;
  /** Makes the output from `result` and `attempt`. */
  output?: Computed;
  checkOutput?(output: Json): FieldError[];
  onFailure?: "fail" | "ignore" | "escalate" | "fallback" | Jump;
  onSuccess?: "complete" | Jump;
  minConfidence?: number;
  onUncertain?: "escalate" | "escalateTier" | Jump;
}

export interface StepList {
  readonly nodes: StepNode[];
  readonly byName: {
    get(name: string): StepNode | undefined;
    has(name: string): boolean;
    keys(): Iterable<string>;
  };
  /** For each step that is nested below this list, the member that holds it. */
  readonly holders: ReadonlyMap<string, StepNode>;
  readonly hasJumps: boolean;
}

/** A list that is being compiled. */
export interface OpenList extends StepList {
  byName: Map<string, StepNode>;
  holders: Map<string, StepNode>;
  hasJumps: boolean;
}

export type Declare = (name: string, declaration: Declaration) => StepNode;

/** What the engine runs. Every kind of workflow file compiles to this. */
export interface Graph {
  main: StepList;
  /** Present if a function adds the main list's steps as it goes, and says when it has ended. */
  declare?: Declare;
  onFailure: StepList | undefined;
  /** Without it, the output is the main list's. */
  output: Computed | undefined;
  onTimeout: "fail" | "cancel" | "pause";
}

/** The graph of an execution, given the steps that have been added to it. */
export type Program = (added: readonly Json[]) => Graph;

export function emptyList(): OpenList {
  return { nodes: [], byName: new Map(), holders: new Map(), hasJumps: false };
}

export function blankNode(name: string, position: number, work: Work, lists: StepNode["lists"]): StepNode {
  return { name, position, work, lists, followsAll: true, needs: [], dependents: [] };
}
