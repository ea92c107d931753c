import type { Json, Stored } from "../json.ts";
import type { WorkflowSpec } from "./workflow.ts";

/** Such as "500ms", "90s", "1h30m" or "7d", or milliseconds. */
export type Duration = string | number;

export interface RetryPolicy {
  /** Attempts after the first. May be `Infinity`. */
  max: number;
  /** Exponential unless given. */
  backoff?: "constant" | "linear" | "exponential";
  /** The wait before the first retry: a second unless given. */
  delay?: Duration;
  /** The longest wait: an hour, or `delay` if that is longer. */
  maxDelay?: Duration;
}

export interface AttemptOptions {
  /** Unless given, three retries for `step.run` and none for the others. */
  retry?: RetryPolicy;
  /** For each attempt. A timeout is a retryable failure. */
  timeout?: Duration;
  /** `at-most-once` fails an attempt that a crash cut off, instead of repeating it. */
  delivery?: "at-least-once" | "at-most-once";
}

export interface RunContext {
  /** Aborts when the result would be thrown away: on a timeout, a cancellation or a lost lease. */
  readonly signal: AbortSignal;
  /** From 1. */
  readonly attempt: number;
  /** The same on every attempt. Pass it to whatever must not happen twice. */
  readonly idempotencyKey: string;
}

export interface ChildOptions {
  /** Of the step. The child workflow's unless given. */
  name?: string;
  version?: string;
  /** The step fails after this long, and the child goes on. */
  timeout?: Duration;
  /** Each attempt is a new child. */
  retry?: RetryPolicy;
  /** When the child starts. */
  delay?: Duration | Date;
}

export interface SignalOptions {
  /** Of the step. The signal's unless given. */
  name?: string;
  /** The step fails with the code `TIMEOUT` after this long. */
  timeout?: Duration;
}

export interface TaskOptions<Choice extends string> {
  title: string;
  description?: string;
  /** What whoever answers should see. */
  data?: unknown;
  options?: readonly Choice[];
  /** A JSON Schema for the answer's data. */
  form?: object;
  /** The name of the token that may answer. */
  assignee?: string;
  /** A Slack channel or a mail address. */
  notify?: string;
  remindAfter?: Duration;
  timeout?: Duration;
  /** The choice, or the form's data, if the time runs out. Without it, the step fails. */
  fallback?: NoInfer<Choice> | object;
}

export interface Answer<Choice extends string, Data> {
  /** Null if the task has no options. */
  choice: [Choice] extends [never] ? string | null : Choice;
  data: Data;
  decidedBy: string;
}

/** Each call is a step: what it comes to is stored, and a replay gets that without doing the work again. */
export interface Step {
  /** Runs a function in this worker. */
  run<Output>(
    step: string | ({ name: string } & AttemptOptions),
    work: (context: RunContext) => Output,
  ): Promise<Stored<Awaited<Output>>>;
  sleep(name: string, until: Duration | Date): Promise<void>;
  /** Has the executor perform an action. */
  action<Output = Json>(
    name: string,
    action: string,
    input?: unknown,
    options?: AttemptOptions,
  ): Promise<Output>;
  /** Starts a child, and gives its id at once. */
  runWorkflow<Input>(
    workflow: WorkflowSpec<Input, unknown> | string,
    input: NoInfer<Input>,
    options: ChildOptions & { wait: false },
  ): Promise<string>;
  /** Starts a child, in code or in a file, and waits for its output. */
  runWorkflow<Input, Output>(
    workflow: WorkflowSpec<Input, Output>,
    input?: NoInfer<Input>,
    options?: ChildOptions,
  ): Promise<Output>;
  runWorkflow<Output = Json>(workflow: string, input?: unknown, options?: ChildOptions): Promise<Output>;
  /** Gives the signal's body. One that was sent earlier is kept for this. */
  waitForSignal<Body = Json>(signal: string, options?: SignalOptions): Promise<Body>;
  /** Asks a person or an agent. */
  task<const Choice extends string = never, Data = Json>(
    name: string,
    task: TaskOptions<Choice>,
  ): Promise<Answer<Choice, Data>>;
}
