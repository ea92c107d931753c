import { durationMs, type Failure, isJsonObject, type Retry } from "@waybill/protocol";
import { backoffMs } from "@waybill/runtime";
import type { RetryPolicy, StepNode } from "./graph.ts";
import type { Step } from "./state.ts";

const MAX_REDELIVERIES = 3;
const DEFAULT_MAX_DELAY_MS = 3_600_000;

interface NextAttempt {
  delayMs: number;
  /** It repeats an attempt that a crash cut off, so it does not use up a retry. */
  redelivery: boolean;
}

/** Nothing if the step has failed for good. `timeLeftMs` is the time until the execution's deadline. */
export function nextAttempt(
  { work, retry }: StepNode,
  step: Step,
  error: Failure,
  timeLeftMs: number,
): NextAttempt | undefined {
  if (!error.retryable) return undefined;
  if (error.code === "INTERRUPTED" && work.kind === "run") {
    // The step may be what killed the worker, so these count as its attempts.
    const spent = step.failures + step.redeliveries >= Math.max(MAX_REDELIVERIES, retry?.max ?? 0);
    return spent || work.atMostOnce ? undefined : { delayMs: 0, redelivery: true };
  }
  if (error.code === "INTERRUPTED" && work.kind === "action") {
    if (work.atMostOnce) return undefined;
    if (step.redeliveries < MAX_REDELIVERIES) return { delayMs: 0, redelivery: true };
  }
  const failures = step.failures + 1;
  if (!retry || failures > retry.max) return undefined;
  const asked = isJsonObject(error.details) ? error.details.retryAfterMs : undefined;
  const least = typeof asked === "number" ? Math.min(Math.ceil(asked), retry.maxDelayMs) : 0;
  const delayMs = Math.max(retryDelayMs(retry, failures), least);
  return work.kind === "run" && delayMs >= timeLeftMs ? undefined : { delayMs, redelivery: false };
}

export function retryPolicyOf({ max, backoff = "exponential", delay = "1s", maxDelay }: Retry): RetryPolicy {
  const delayMs = durationMs(delay);
  const maxDelayMs = maxDelay ? durationMs(maxDelay) : Math.max(delayMs, DEFAULT_MAX_DELAY_MS);
  return { max, backoff, delayMs, maxDelayMs };
}

export function retryDelayMs({ backoff, delayMs, maxDelayMs }: RetryPolicy, failures: number): number {
  if (backoff === "linear") return Math.min(delayMs * failures, maxDelayMs);
  return backoffMs(
    { initialMs: delayMs, maxMs: maxDelayMs, factor: backoff === "constant" ? 1 : 2 },
    failures,
  );
}
