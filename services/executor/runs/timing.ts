import { failure, formatDuration, formatTime, type Outcome } from "@waybill/protocol";
import type { Run } from "./run.ts";

export interface Patience {
  graceMs: number;
  /** Since when heartbeats could have been received. Silence before that is not the worker's fault. */
  listeningSince: number;
}

/** The first moment at which the run counts as silent. */
export function silentAt(run: Run, { graceMs, listeningSince }: Patience): number {
  if (run.heartbeatTimeoutMs === 0) return Infinity;
  return Math.max(run.heartbeatAt, listeningSince) + run.heartbeatTimeoutMs + graceMs + 1;
}

/** When to look at the run next. A heartbeat does not move this; the look that comes too early does. */
export function dueAt(run: Run, patience: Patience): number | null {
  const earliest = Math.min(run.deadlineAt ?? Infinity, run.pollAt ?? Infinity, silentAt(run, patience));
  return earliest === Infinity ? null : earliest;
}

export function missedDeadline({ deadlineAt }: Run, now: number): Outcome | undefined {
  if (deadlineAt === null || now < deadlineAt) return undefined;
  const error = failure("TIMEOUT", `The run did not end by its deadline, ${formatTime(deadlineAt)}`);
  return { status: "timed_out", error };
}

export function lostHeartbeat(run: Run): Outcome {
  const message = `No heartbeat for ${formatDuration(run.heartbeatTimeoutMs)}; the last sign of life was at ${formatTime(run.heartbeatAt)}`;
  return { status: "timed_out", error: failure("HEARTBEAT_LOST", message) };
}
