import {
  type CommandEnvelope,
  correlationIdOf,
  type Json,
  type Outcome,
  w3cTraceId,
} from "@waybill/protocol";

export const RUN_STATUSES = ["RUNNING", "SUCCEEDED", "FAILED", "CANCELLED", "TIMED_OUT"] as const;
export type RunStatus = (typeof RUN_STATUSES)[number];

/** The executor's record of one command. Times are milliseconds since the epoch. */
export interface Run {
  runId: string;
  command: CommandEnvelope;
  /** Null while it runs. Set once. */
  outcome: Outcome | null;
  phase: string;
  progress: Json;
  /** What an external action parked with. */
  checkpoint: Json;
  /** The span that accepted the command, and the parent of all that follows. */
  traceparent: string;
  eventDestination: string;
  eventId: string | null;
  /** Set for an external run only. */
  callbackSecret: string | null;
  /** 0 if silence cannot end the run. */
  heartbeatTimeoutMs: number;
  heartbeatAt: number;
  deadlineAt: number | null;
  pollAt: number | null;
  fence: number;
  /** How often in a row it has been taken over from a process that died. */
  recoveries: number;
  /** A limit is holding it back, so its action has not begun. */
  queued: boolean;
  createdAt: number;
  endedAt: number | null;
}

export function statusOf({ outcome }: Pick<Run, "outcome">): RunStatus {
  return outcome ? (outcome.status.toUpperCase() as RunStatus) : "RUNNING";
}

export function logFields({ runId, command }: Run): Record<string, string> {
  const { tenant, traceId, target } = command;
  return { tenant, traceId: w3cTraceId(traceId), correlationId: correlationIdOf(command), runId, target };
}
