import {
  describeThrown,
  excerpt,
  type Failure,
  FailureError,
  failure,
  type Json,
  type Outcome,
  oversize,
  type SizeLimits,
  stringifyJson,
} from "@waybill/protocol";

// Whatever an action returns or throws becomes an outcome that can be stored.

export function outcomeOfResult(result: Json, limits: SizeLimits): Outcome {
  return unstorable(result, limits) ?? { status: "succeeded", result };
}

export function failureOfThrown(thrown: unknown, action: string, limits: SizeLimits): Failure {
  if (!(thrown instanceof FailureError))
    return failure("ACTION_THREW", `${action} threw: ${describeThrown(thrown)}`);
  const error = thrown.failure;
  return unstorable(error, limits)
    ? { code: excerpt(error.code), message: excerpt(error.message, 2000), retryable: error.retryable }
    : error;
}

/** The final failure for a result past the limits. Trying again would give the same result. */
export function tooLarge(result: Json, limits: SizeLimits): Outcome | undefined {
  const excess = oversize(result, limits);
  return excess
    ? { status: "failed", error: failure("RESULT_TOO_LARGE", `The result ${excess}`) }
    : undefined;
}

/** Types do not bind a plain JavaScript action. Left to the commit, a BigInt would look like a crash. */
function unstorable(result: Json, limits: SizeLimits): Outcome | undefined {
  try {
    const excess = tooLarge(result, limits);
    if (!excess) stringifyJson(result);
    return excess;
  } catch (error) {
    const reason = failure("ACTION_FAILED", `The result is not JSON: ${describeThrown(error)}`);
    return { status: "failed", error: { ...reason, retryable: false } };
  }
}
