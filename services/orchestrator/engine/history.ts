import type {
  CommandEnvelope,
  Declaration,
  Failure,
  Json,
  JsonObject,
  SecretReference,
} from "@waybill/protocol";

// What can happen to an execution. These are stored, so a shape may grow but never change. Times are RFC 3339.

/** Names the step at fault, unless the failure is the execution's own. */
export type ExecutionError = Failure & { stepId?: string; uncompensated?: string[] };

export interface Start {
  id: string;
  tenant: string;
  workflow: string;
  version: string;
  revision: number;
  input: Json;
  /** Whatever its starter wants kept with it. */
  metadata?: JsonObject;
  correlationId: string;
  idempotencyKey: string | null;
  traceparent: string;
  /** Set if a function decides the steps: the least level of a worker that may run it. */
  level?: number;
  startAt?: string;
  deadline?: string;
  timeoutMs?: number;
  /** `queue` stands for the key wherever it is stored. */
  concurrency?: { key: string; limit: number; queue: string };
  /** For each concurrency key that this execution or one that waits for it holds, the innermost holder. */
  heldKeys?: Record<string, string>;
  /** How many executions led to this one, as parents or through events. */
  depth?: number;
  parent?: { executionId: string; stepId: string };
  trigger?: { type: "cron" | "event" | "webhook"; id: string };
  /** The command that this execution is the run of, less its parameters, and where its event goes, if anywhere. */
  origin?: { command: CommandEnvelope; replyTo: string | null };
}

/** Which run an outcome came from, and in which event if it was not in the reply. Or who supplied it. */
export type Provenance = { runId?: string; eventId?: string; supplied?: Supplier };

export type Supplier = { by: string; metadata?: JsonObject };

type Nothing = Record<string, never>;

export type ExecutionFact =
  | { type: "execution.started"; data: Start }
  | {
      type: "execution.queued" | "execution.released" | "execution.resumed" | "execution.retried";
      data: Nothing;
    }
  | { type: "execution.paused"; data: { reason: string; timedOut?: true } }
  | { type: "execution.extended"; data: { steps: Json[] } }
  | { type: "execution.unwinding"; data: { status: "failed" | "cancelled"; error: ExecutionError } }
  | { type: "execution.completed"; data: { output: Json } }
  | { type: "execution.failed" | "execution.cancelled"; data: { error: ExecutionError } }
  | { type: "context.set"; data: { values: JsonObject } }
  | { type: "signal.taken"; data: { name: string } }
  | { type: "signal.received"; data: { name: string; body: Json; key?: string } };

/** Why an attempt begins: the step's turn has come, or a retry, an operator or a higher tier repeats it. */
export type Cause = "turn" | "retry" | "repair" | "tier";

/** What a call sends. The input has a placeholder wherever a secret belongs. */
export interface Payload {
  input: Json;
  secrets?: SecretReference[];
}

export interface Attempt extends Partial<Payload> {
  attempt: number;
  /** Left out for the step's turn. */
  cause?: Exclude<Cause, "turn">;
  /** Counts the times that the step has meant a new effect; left out for the first. */
  visit?: number;
  deadlineAt?: string;
  /** When to look at the step again if nothing has happened. */
  wakeAt?: string;
  commandId?: string;
  action?: string;
  workflow?: string;
  /** When a sleep ends, or a delayed child starts. */
  until?: string;
  signal?: string;
  /** Set if the step holds other steps. */
  container?: true;
  /** Set if its `if` could not be computed, so that nobody knows yet whether it is wanted. */
  undecided?: true;
}

export type StepFact = { stepId: string } & (
  | { type: "step.started"; data: Attempt }
  | { type: "step.accepted"; data: { commandId: string; runId: string } }
  | { type: "step.reasked"; data: { commandId: string; wakeAt: string; lastChance?: true } }
  | { type: "step.retrying"; data: Provenance & { error: Failure; wakeAt: string; redelivery?: true } }
  | { type: "step.declared"; data: Declaration }
  | { type: "step.paused" | "step.ready"; data: { cause: Cause } }
  | { type: "step.resumed"; data: { deadlineAt?: string } }
  | { type: "step.escalated"; data: Provenance & ({ error: Failure } | { output: Json }) }
  | { type: "step.fallback"; data: Provenance & { error: Failure } }
  | { type: "step.completed"; data: Provenance & { output: Json } }
  | { type: "step.compensable"; data: Partial<Payload> }
  | { type: "step.failed"; data: Provenance & { error: Failure; handled?: true } }
  | { type: "step.cancelled"; data: { unstarted?: true } }
  | { type: "step.skipped" | "step.marked"; data: { reason?: string } }
);

/** A branch is one run of a list of steps. `stepId` is the step that holds it, if any does. */
export type BranchFact = { stepId?: string } & (
  | { type: "branch.started"; data: { branch: string; list: string; index?: number } }
  | {
      type: "branch.completed" | "branch.failed" | "branch.cancelled" | "branch.resumed";
      data: { branch: string };
    }
);

export interface TaskSpec {
  taskId: string;
  /** A `task` step, or an escalation of a failure or of an uncertain output. */
  purpose: "step" | "failure" | "uncertain";
  title: string;
  description?: string;
  data?: Json;
  options?: string[];
  form?: JsonObject;
  assignee?: string;
  fallback?: Json;
  remindAt?: string;
}

export type Answer = {
  choice: string | null;
  data: Json;
  decidedBy: string;
  reason?: string;
  metadata?: JsonObject;
};

export type TaskFact = { stepId: string } & (
  | { type: "task.created"; data: TaskSpec }
  | { type: "task.reminded"; data: { taskId: string; remindAt?: string } }
  | { type: "task.resolved"; data: { taskId: string } & Answer }
  | { type: "task.expired" | "task.cancelled"; data: { taskId: string } }
);

/** The `seq` of a claim is its fence. */
type CodeFact =
  | { type: "worker.claimed"; data: { workerId: string; name: string; poll: number } }
  | { type: "worker.lost"; data: { workerId: string; name: string } }
  | { type: "worker.released"; data: { seen: number } }
  | { type: "function.retrying"; data: { error: Failure; wakeAt: string } }
  | { type: "function.ready"; data: Nothing };

export type Fact = ExecutionFact | StepFact | BranchFact | TaskFact | CodeFact;

/** `seq` counts from 1 with no gaps. */
export type Entry = Fact & { seq: number; time: number; actor: string };

export const ENDINGS: ReadonlySet<string> = new Set([
  "execution.completed",
  "execution.failed",
  "execution.cancelled",
]);
