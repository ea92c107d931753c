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
import { type Action, type ActionContext, Parked } from "../actions/action.ts";

/** Calls an action and turns whatever it does into something that can be stored. Never rejects. */
export async function perform(
  action: Action,
  input: Json,
  context: ActionContext,
  limits: SizeLimits,
): Promise<Outcome | Parked> {
  try {
    const result = (await action.run(input, context)) ?? null;
    if (result instanceof Parked) return result;
    return unstorable(result, limits) ?? { status: "succeeded", result };
  } catch (thrown) {
    const error =
      thrown instanceof FailureError
        ? trimmed(thrown.failure, limits)
        : failure("ACTION_THREW", `${action.name} threw: ${describeThrown(thrown)}`);
    return { status: "failed", error };
  }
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

function trimmed(error: Failure, limits: SizeLimits): Failure {
  if (!unstorable(error, limits)) return error;
  return { code: excerpt(error.code), message: excerpt(error.message, 2000), retryable: error.retryable };
}
