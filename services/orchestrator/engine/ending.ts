import type { Json } from "@waybill/protocol";
import { cancelBranch, cancelSteps, heldBy, openBranch, outputOf } from "./branches.ts";
import { LISTS } from "./graph.ts";
import type { ExecutionError } from "./history.ts";
import { branchesOf, enclosing, stepOfCommand } from "./links.ts";
import type { Place } from "./places.ts";
import { isCalling, isOpen, stepIdIn, type Unwinding } from "./state.ts";
import type { Turn } from "./turn.ts";

/** For an execution whose main list has run out of steps. `last` replaces that list's output. */
export function succeed(turn: Turn, last: Json = outputOf(turn, "")): void {
  const { output } = turn.graph;
  const computed = output ? turn.evaluate(output, "", "The workflow's output") : { value: last };
  if ("error" in computed) unwind(turn, "failed", computed.error);
  else turn.record({ type: "execution.completed", data: { output: computed.value } });
}

/**
 * `onSuccess: complete`: the steps around this one complete with its output, and the rest never run.
 * Like a failure, it is the outcome of work that was under way, so a pause does not hold it.
 */
export function completeEarly(turn: Turn, place: Place, output: Json): void {
  const reason = `${place.id} completed the execution`;
  for (const { key, owner } of [...enclosing(turn.state, place.branch)]) {
    cancelSteps(turn, key, reason);
    for (const { name } of turn.list(key).nodes) {
      const { id: stepId, status } = turn.step(stepIdIn(key, name));
      if (status === "pending") turn.record({ type: "step.skipped", stepId, data: { reason } });
    }
    if (owner === undefined) break;
    turn.record({ type: "branch.completed", ...heldBy(owner), data: { branch: key } });
    for (const other of branchesOf(turn.state, turn.step(owner)))
      if (other.status === "open") cancelBranch(turn, other.key, reason);
    if (isOpen(turn.step(owner))) turn.record({ type: "step.completed", stepId: owner, data: { output } });
  }
  succeed(turn, output);
}

/** Stops the work, then compensates, then runs the workflow's `onFailure` if it is failing, and then ends. */
export function unwind(turn: Turn, status: Unwinding["status"], error: ExecutionError): void {
  const { compensations, unwinding } = turn.state.control;
  const reason = status === "failed" ? "The execution failed" : error.message;
  cancelSteps(turn, "", reason);
  if (!unwinding && !compensations && !(status === "failed" && turn.graph.onFailure)) {
    turn.record({ type: `execution.${status}`, data: { error } });
    return;
  }
  turn.record({ type: "execution.unwinding", data: { status, error } });
  if (unwinding?.branch && turn.branch(unwinding.branch).list === LISTS.onFailure)
    cancelBranch(turn, unwinding.branch, reason);
  keepUnwinding(turn);
}

export function keepUnwinding(turn: Turn): void {
  const { compensations, unwinding } = turn.state.control;
  if (!unwinding || unwinding.branch !== null) return;
  const { status, error, handlerStarted, uncompensated } = unwinding;
  if (compensations) openBranch(turn, compensations.stepId, LISTS.compensate);
  else if (status === "failed" && turn.graph.onFailure && !handlerStarted)
    openBranch(turn, undefined, LISTS.onFailure);
  else
    turn.record({
      type: `execution.${status}`,
      data: { error: uncompensated.length > 0 ? { ...error, uncompensated } : error },
    });
}

/** A limit of the whole execution was reached, which no step's `onFailure` may catch. */
export function abort(turn: Turn, error: ExecutionError): void {
  const { unwinding } = turn.state.control;
  if (!unwinding) unwind(turn, "failed", error);
  else if (unwinding.branch !== null) {
    cancelBranch(turn, unwinding.branch, error.message);
    keepUnwinding(turn);
  }
}

/**
 * Cancels the children that no step waits for, also after the execution has ended. One that has
 * ended itself is told all the same, since it may have left children of its own running.
 */
export function cancelChildren(turn: Turn, reason: string): void {
  for (const [commandId, { runId, workflow }] of turn.state.children.all()) {
    if (!isCalling(stepOfCommand(turn.state, commandId)))
      turn.effects.push({ type: "stop", commandId, callee: { workflow }, runId, reason });
  }
}
