import type { Declaration, Failure, Json, SecretReference } from "@waybill/protocol";
import type { Answer, Cause, ExecutionError, Payload, Start, Supplier, TaskSpec } from "./history.ts";
import { Layered } from "./layered.ts";
import { Queues } from "./queues.ts";

// Times are milliseconds since the epoch.

export const EXECUTION_STATUSES = [
  "pending",
  "running",
  "waiting",
  "paused",
  "completed",
  "failed",
  "cancelled",
] as const;
export type ExecutionStatus = (typeof EXECUTION_STATUSES)[number];

export const STEP_STATUSES = [...EXECUTION_STATUSES, "retrying", "skipped"] as const;
export type StepStatus = (typeof STEP_STATUSES)[number];

export const TASK_STATUSES = ["pending", "resolved", "expired", "cancelled"] as const;
export type TaskStatus = (typeof TASK_STATUSES)[number];

/** What anyone may see of an execution without its history. */
export interface Execution extends Start {
  status: ExecutionStatus;
  output: Json;
  error: ExecutionError | null;
  /** Of the last history entry, which makes it the version of the whole state. */
  seq: number;
  createdAt: number;
  updatedAt: number;
  endedAt: number | null;
}

/** A stack that is shared between states, so that pushing copies nothing. */
interface Compensation {
  stepId: string;
  payload: Payload | undefined;
  below: Compensation | null;
}

/** An execution that is going to fail or be cancelled, once its compensations and handler have run. */
export interface Unwinding {
  status: "failed" | "cancelled";
  error: ExecutionError;
  /** The compensation or handler that is running. */
  branch: string | null;
  handlerStarted: boolean;
  uncompensated: string[];
}

/** A list, newest first, that is shared between states. */
export interface Change {
  stepId: string;
  seq: number;
  earlier: Change | null;
}

/** Where the function of a code workflow stands. */
export interface Code {
  holder: { workerId: string; name: string; poll: number; fence: number } | null;
  /** Whether any worker has ever held it. */
  claimed: boolean;
  /** The function has acted on the entries up to `seen`, and `wakeSeq` is the last that it must act on. */
  seen: number;
  wakeSeq: number;
  changes: Change | null;
  /** Workers lost since it last got anywhere. */
  losses: number;
  failures: number;
  retryAt: number | null;
}

/** The engine's own notes on the execution as a whole. The counts spare a decision from visiting every step. */
export interface Control {
  /** Why it has not begun: its start time has not come, or it is in the queue with this ticket. */
  hold: "delay" | { ticket: number } | null;
  paused: boolean;
  deadlineAt: number | null;
  timeoutAt: number | null;
  added: readonly Json[];
  compensations: Compensation | null;
  compensated: boolean;
  unwinding: Unwinding | null;
  attempts: number;
  passes: number;
  signals: number;
  /** Steps that are at work, not counting those that only hold others. */
  running: number;
  code?: Code;
}

/** A step whose turn has not come has no record. Its id is its branch's key, a dot, and its name. */
export interface Step {
  id: string;
  status: StepStatus;
  /** After its own work, a step may run its fallback or wait for someone to decide. */
  phase: "work" | "fallback" | "escalated";
  attempts: number;
  visit: number;
  /** Of the attempts since its turn or a repair: those that used up a retry, and those that a crash cut off. */
  failures: number;
  redeliveries: number;
  input: Json;
  secrets: SecretReference[] | undefined;
  output: Json;
  /** Set if an operator gave the output in place of the step's work. */
  supplied: Supplier | undefined;
  error: Failure | null;
  /** It failed, but its `onFailure` lets the list go on. */
  handled: boolean;
  /** What kind of attempt waits for a worker, or was kept from starting by a pause or a cancellation. */
  held: Cause | null;
  /** An operator wants it skipped when its turn comes. */
  marked: boolean;
  container: boolean;
  /** Its latest attempt failed because its `if` could not be computed. */
  undecided: boolean;
  /** Its branches are numbered from 0. Those of the latest attempt start at `firstBranch`. */
  branches: number;
  firstBranch: number;
  openBranches: number;
  /** The open branches that tell of its task. They are no part of its work, and so not among the above. */
  notices: readonly string[];
  startedAt: number | null;
  endedAt: number | null;
  /** The one timer of the step. The rest describe the latest attempt. */
  wakeAt: number | null;
  attemptAt: number | null;
  commandId: string | null;
  /** The workflow that the command starts. */
  child: string | null;
  runId: string | null;
  deadlineAt: number | null;
  until: number | null;
  reasks: number;
  lastChance: boolean;
  signal: string | null;
  taskId: string | null;
}

/** One run of a list of steps. The main list's has the key "". */
export interface Branch {
  key: string;
  /** The step that holds it. */
  owner: string | undefined;
  list: string;
  /** Which pass of a loop it is. */
  index: number | undefined;
  /** For a compensation: what was computed when its step completed. */
  payload: Payload | undefined;
  status: "open" | "completed" | "failed" | "cancelled";
  openSteps: number;
}

export interface Task extends TaskSpec {
  stepId: string;
  status: TaskStatus;
  reminders: number;
  answer: Answer | null;
  createdAt: number;
  expiresAt: number | null;
  endedAt: number | null;
}

export function hasEnded({ endedAt }: { endedAt: number | null }): boolean {
  return endedAt !== null;
}

export function isOpen(step: Step | undefined): step is Step {
  return step !== undefined && step.status !== "pending" && !hasEnded(step);
}

/** Whether the steps that need it may start. */
export function isDone(step: Step | undefined): boolean {
  return (
    step?.status === "completed" || step?.status === "skipped" || (step?.status === "failed" && step.handled)
  );
}

/** Whether its next attempt only waits for a worker to begin it. */
export function isReady({ status, held }: Step): boolean {
  return status === "retrying" && held !== null;
}

/** Whether its latest command has yet to be answered. */
export function isCalling(step: Step | undefined): step is Step & { commandId: string } {
  return (
    step?.commandId != null &&
    step.phase === "work" &&
    (step.status === "running" || step.status === "waiting")
  );
}

export function stepIdIn(branch: string, name: string): string {
  return branch === "" ? name : `${branch}.${name}`;
}

export function splitStepId(stepId: string): [branch: string, name: string] {
  const dot = stepId.lastIndexOf(".");
  return [stepId.slice(0, Math.max(dot, 0)), stepId.slice(dot + 1)];
}

/** The one timer of the execution itself. */
export function executionWakeAt({ execution, control }: State): number | null {
  if (hasEnded(execution) || control.unwinding) return null;
  const startAt = control.hold === "delay" ? Date.parse(execution.startAt ?? "") : Infinity;
  const { deadlineAt, timeoutAt, code } = control;
  const earliest = Math.min(
    startAt,
    deadlineAt ?? Infinity,
    timeoutAt ?? Infinity,
    code?.retryAt ?? Infinity,
  );
  return earliest === Infinity ? null : earliest;
}

/**
 * An execution, as its history folds. A fork records changes without touching what it was forked from,
 * which is how the engine stays pure without copying ten thousand steps to change one.
 */
export class State {
  execution: Execution;
  control: Control;
  readonly steps: Layered<Step>;
  readonly branches: Layered<Branch>;
  readonly tasks: Layered<Task>;
  readonly context: Layered<Json>;
  /** By signal name: the bodies that nobody has taken, and the steps that wait, oldest first. */
  readonly inbox: Queues<Json>;
  readonly waiters: Queues<string>;
  /** The child executions, by the command that started each. */
  readonly children: Layered<{ runId: string; workflow: string }>;
  /** How a function asked for its steps. */
  readonly declarations: Layered<Declaration>;
  /** Look-ups that lead to a step or a branch; `links.ts` names them. */
  readonly links: Layered<string>;

  constructor(execution: Execution, control: Control, base?: State) {
    this.execution = execution;
    this.control = control;
    this.steps = new Layered(base?.steps);
    this.branches = new Layered(base?.branches);
    this.tasks = new Layered(base?.tasks);
    this.context = new Layered(base?.context);
    this.inbox = new Queues(base?.inbox);
    this.waiters = new Queues(base?.waiters);
    this.children = new Layered(base?.children);
    this.declarations = new Layered(base?.declarations);
    this.links = new Layered(base?.links);
  }

  fork(): State {
    return new State(this.execution, this.control, this);
  }

  /** Takes over the changes of a fork. */
  merge(fork: State): void {
    this.execution = fork.execution;
    this.control = fork.control;
    this.steps.absorb(fork.steps);
    this.branches.absorb(fork.branches);
    this.tasks.absorb(fork.tasks);
    this.context.absorb(fork.context);
    this.inbox.absorb(fork.inbox);
    this.waiters.absorb(fork.waiters);
    this.children.absorb(fork.children);
    this.declarations.absorb(fork.declarations);
    this.links.absorb(fork.links);
  }
}
