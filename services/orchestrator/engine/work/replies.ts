import { asText, excerpt, type Failure, failure, isJsonObject, type Outcome } from "@waybill/protocol";
import type { Callee } from "../graph.ts";
import type { Provenance } from "../history.ts";
import { stepOfCommand } from "../links.ts";
import { hasEnded, isCalling } from "../state.ts";
import { conclude } from "../steps.ts";
import type { Turn } from "../turn.ts";

// What comes back for the commands that `calls.ts` sends.

/** The callee has made a run of the command. */
export function accept(turn: Turn, callee: Callee, commandId: string, runId: string): void {
  const step = stepOfCommand(turn.state, commandId);
  // If the run is known already, it has reported or has been told to stop.
  if ((step && (step.runId !== null || step.status === "completed")) || turn.state.children.get(commandId))
    return;
  const work = step && turn.place(step.id).node.work;
  const call = work && "callee" in work ? work : undefined;
  const { execution } = turn.state;
  const leftToRun = call?.outlivesTimeout && step?.status === "failed" && execution.status !== "cancelled";
  if (leftToRun && hasEnded(execution)) return;
  if (!step || !(leftToRun || isCalling(step))) {
    turn.effects.push({ type: "stop", callee, commandId, runId, reason: "The attempt was abandoned" });
    return;
  }
  if (call?.detached && !leftToRun) conclude(turn, turn.place(step.id), { output: runId }, { runId });
  else turn.record({ type: "step.accepted", stepId: step.id, data: { commandId, runId } });
}

export function takeOutcome(turn: Turn, commandId: string, outcome: Outcome, provenance: Provenance): void {
  const step = stepOfCommand(turn.state, commandId);
  if (!isCalling(step)) return;
  const result = outcome.status === "succeeded" ? { output: outcome.result } : { error: failureOf(outcome) };
  conclude(turn, turn.place(step.id), result, provenance);
}

/** An external system may report any JSON as its error. What it sent is kept, and the rest is filled in. */
function failureOf({ status, error }: Exclude<Outcome, { status: "succeeded" }>): Failure {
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
