import { FailureError, type Json, type JsonObject, oversize, Problem } from "@waybill/protocol";
import { bodyLimits } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Reaction } from "../definitions/compile/triggers.ts";

export const TRIGGER_ACTOR = "trigger";

/** The input to start with, or nothing if the trigger's `if` is false. */
export function react(
  { env, settings }: OrchestratorContext,
  { condition, input }: Reaction,
  variables: JsonObject,
): Json | undefined {
  const scope = { ...variables, env };
  try {
    if (condition && !condition.evaluate(scope)) return undefined;
    const value = input.evaluate(scope) ?? {};
    const excess = oversize(value, bodyLimits(settings));
    if (excess) throw new Problem("TOO_LARGE", `The trigger's input ${excess}.`);
    return value;
  } catch (error) {
    throw error instanceof FailureError ? new Problem("INVALID_INPUT", `${error.message}.`) : error;
  }
}
