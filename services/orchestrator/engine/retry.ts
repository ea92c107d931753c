import { asText, excerpt, type Failure, failure, isJsonObject, type Outcome } from "@waybill/protocol";
import { backoffMs } from "@waybill/runtime";
import type { RetryPolicy, StepNode } from "./graph.ts";
import type { Step } from "./state.ts";

const MAX_REDELIVERIES = 3;

export interface NextAttempt {
  delayMs: number;
  /** It repeats an attempt that a crash cut off, so it does not use up a retry. */
  redelivery: boolean;
}

/** Nothing if the step has failed for good. */
export function nextAttempt({ work, retry }: StepNode, step: Step, error: Failure): NextAttempt | undefined {
  if (!error.retryable) return undefined;
  if (error.code === "INTERRUPTED" && work.kind === "action") {
    if (work.atMostOnce) return undefined;
    if (step.redeliveries < MAX_REDELIVERIES) return { delayMs: 0, redelivery: true };
  }
  const failures = step.failures + 1;
  if (!retry || failures > retry.max) return undefined;
  const asked = isJsonObject(error.details) ? error.details.retryAfterMs : undefined;
  const least = typeof asked === "number" ? Math.min(Math.ceil(asked), retry.maxDelayMs) : 0;
  return { delayMs: Math.max(retryDelayMs(retry, failures), least), redelivery: false };
}

export function retryDelayMs({ backoff, delayMs, maxDelayMs }: RetryPolicy, failures: number): number {
  if (backoff === "linear") return Math.min(delayMs * failures, maxDelayMs);
  return backoffMs(
    { initialMs: delayMs, maxMs: maxDelayMs, factor: backoff === "constant" ? 1 : 2 },
    failures,
  );
}

/** An external system may report any JSON as its error. What it sent is kept, and the rest is filled in. */
export function failureOf({ status, error }: Exclude<Outcome, { status: "succeeded" }>): Failure {
  const code = ({ failed: "ACTION_FAILED", cancelled: "CANCELLED", timed_out: "TIMEOUT" } as const)[status];
  const fallback = failure(
    code,
    error === null ? `The run ended as ${status}` : excerpt(asText(error), 2000),
  );
  if (!isJsonObject(error))
    return error === null || typeof error === "string" ? fallback : { ...fallback, details: error };
  return {
    ...error,
    code: typeof error.code === "string" || typeof error.code === "number" ? String(error.code) : code,
    message: typeof error.message === "string" ? error.message : fallback.message,
    retryable: typeof error.retryable === "boolean" ? error.retryable : fallback.retryable,
  };
}
