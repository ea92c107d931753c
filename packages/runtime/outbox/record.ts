import { toTextColumn } from "../database/columns.ts";
import type { Platform } from "../platform.ts";
import { backoffMs, withJitter } from "../time/backoff.ts";
import { type Attempted, withAttempt } from "./attempts.ts";
import type { Parcel } from "./lane.ts";
import type { Message, RetryPolicy } from "./message.ts";
import type { AttemptRecord } from "./store.ts";

/** Decides what becomes of a delivery after an attempt, and logs it. */
export function recordOf(
  { clock, log, random }: Platform,
  parcel: Parcel,
  retry: RetryPolicy,
  attempt: Attempted,
): AttemptRecord {
  const { error } = attempt;
  const now = clock.now();
  const attempts = parcel.attempts + 1;
  const status = error === null ? "delivered" : attempts < retry.maxAttempts ? "pending" : "dead";
  if (status === "delivered") {
    if (log.isLevelEnabled("debug")) log.debug(logFields(parcel.message), "delivered");
  } else {
    const fields = { ...logFields(parcel.message), attempts, error };
    if (status === "dead") log.error(fields, "delivery is dead; redrive it once the receiver is mended");
    else log.warn(fields, "delivery failed and will be retried");
  }
  return {
    status,
    nextAttemptAt: status === "pending" ? now + waitMs(retry, attempts, attempt, random) : null,
    lastError: toTextColumn(error) ?? null,
    log: withAttempt(parcel.log, attempt),
    endedAt: status === "delivered" ? now : null,
  };
}

function waitMs(retry: RetryPolicy, failures: number, attempt: Attempted, random: () => number): number {
  const planned =
    "waitsMs" in retry ? (retry.waitsMs[failures - 1] ?? retry.maxMs) : backoffMs(retry, failures);
  return Math.max(withJitter(planned, random), Math.min(attempt.retryAfterMs ?? 0, retry.maxMs));
}

export function logFields({
  id,
  kind,
  destination,
  tenant,
  runId,
  correlationId,
  traceparent,
}: Message): object {
  return {
    tenant,
    traceId: traceparent.slice(3, 35),
    correlationId,
    runId,
    deliveryId: id,
    kind,
    destination,
  };
}
