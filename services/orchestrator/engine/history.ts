import type { Failure, Json } from "@waybill/protocol";

/** An execution's error is the failure of one of its steps, or its own. */
export type ExecutionError = Failure & { stepId?: string };

export interface Start {
  id: string;
  tenant: string;
  workflow: string;
  version: string;
  revision: number;
  input: Json;
  correlationId: string;
  idempotencyKey: string | null;
  traceparent: string;
}

/** Which run an outcome came from, and in which event if it was not in the reply. */
export type Provenance = { runId?: string; eventId?: string };

/** What can happen to an execution. Times are RFC 3339. These are stored, so a shape never changes. */
export type Fact =
  | { type: "execution.started"; data: Start }
  | { type: "execution.completed"; data: { output: Json } }
  | { type: "execution.failed" | "execution.cancelled"; data: { error: ExecutionError } }
  | StepFact;

export type StepFact = { stepId: string } & (
  | { type: "step.started"; data: Attempt }
  | { type: "step.accepted"; data: { commandId: string; runId: string } }
  | { type: "step.reasked"; data: { commandId: string; wakeAt: string; lastChance?: true } }
  | { type: "step.retrying"; data: Provenance & { error: Failure; wakeAt: string; redelivery?: true } }
  | { type: "step.completed"; data: Provenance & { output: Json } }
  | { type: "step.failed"; data: Provenance & { error: Failure } }
  | { type: "step.skipped" | "step.cancelled"; data: Record<string, never> }
);

export interface Attempt {
  attempt: number;
  deadlineAt?: string;
  /** When to look at the step again if nothing has happened. */
  wakeAt?: string;
  /** These three are set for an action. */
  action?: string;
  commandId?: string;
  input?: Json;
  /** Set for a sleep. */
  until?: string;
}

/** `seq` counts from 1 with no gaps. */
export type Entry = Fact & { seq: number; time: number; actor: string };
