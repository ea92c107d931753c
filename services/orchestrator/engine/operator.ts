import { excerpt, failure, type Json, Problem } from "@waybill/protocol";
import { stopWork, tidyUp } from "./branches.ts";
import { cancelChildren, unwind } from "./ending.ts";
import type { Answer } from "./history.ts";
import { enclosing, LINK } from "./links.ts";
import { needsAreMet, skip } from "./order.ts";
import { findPlace, type Place, placeIn } from "./places.ts";
import { repair, revive } from "./revive.ts";
import { type Branch, hasEnded, isDone, isOpen } from "./state.ts";
import { complete, conclude, fail, outputFault } from "./steps.ts";
import type { Turn } from "./turn.ts";
import { missingKeys } from "./work/tasks.ts";
import { takeSignal } from "./work/waits.ts";

// What people and other programs ask of an execution. Each throws a Problem if it cannot be done.

export function requireLive({ state }: Turn): void {
  const { status } = state.execution;
  if (hasEnded(state.execution)) {
    throw new Problem("EXECUTION_ENDED", `The execution has already ${status}.`, { executionStatus: status });
  }
}

export function requireNotUnwinding(turn: Turn): void {
  requireLive(turn);
  if (turn.state.control.unwinding)
    throw new Problem("WRONG_STATE", "The execution is ending, and only cleans up.");
}

export function requirePlace({ graph, state }: Turn, stepId: string): Place {
  const place = findPlace(graph, state, stepId);
  if (place) return place;
  throw new Problem("NOT_FOUND", `The execution has no step "${excerpt(stepId)}". Use an id from its steps.`);
}

/** `cascading` is a cancellation that comes down from a parent, and so is no one's to refuse. */
export function cancel(turn: Turn, reason: string, cascading: boolean): void {
  const { execution, control } = turn.state;
  if (!cascading && execution.status !== "cancelled") requireLive(turn);
  if (execution.status === "cancelled" || control.unwinding?.status === "cancelled") return;
  cancelChildren(turn, reason);
  if (!hasEnded(execution)) unwind(turn, "cancelled", failure("CANCELLED", reason));
}

export function pause(turn: Turn, reason: string): void {
  requireNotUnwinding(turn);
  if (!turn.state.control.paused) turn.record({ type: "execution.paused", data: { reason } });
}

export function resume(turn: Turn): void {
  requireLive(turn);
  if (!turn.state.control.paused) return;
  turn.record({ type: "execution.resumed", data: {} });
  turn.agenda.add({ type: "settle", branch: "" });
  for (const { id, status, held } of turn.state.steps.all().values()) {
    if (status === "paused") turn.agenda.begin(turn.place(id), held ?? "turn");
  }
}

export function retryExecution(turn: Turn, force: boolean): void {
  reopen(turn, force);
  if (!turn.state.control.hold) revive(turn, "");
}

/** Makes a failed execution a live one, without starting any of its steps. */
export function reopen(turn: Turn, force: boolean): void {
  const { execution, control } = turn.state;
  const refuse = (detail: string): Problem =>
    new Problem("WRONG_STATE", detail, { executionStatus: execution.status });
  if (execution.status !== "failed")
    throw refuse(`The execution is ${execution.status}, and only a failed one can be retried.`);
  if (execution.parent && execution.origin?.replyTo) {
    throw refuse(
      `Its failure has been reported to its parent. Retry that instead: ${execution.parent.executionId}.`,
    );
  }
  if (execution.origin?.replyTo)
    throw refuse("Its failure has been reported to the sender of its command. Send a new command.");
  if (control.compensated && !force) {
    throw refuse(
      'Its completed steps have been compensated, and would not run again. To carry on regardless, send {"force": true}.',
    );
  }
  turn.record({ type: "execution.retried", data: {} });
}

/** Ends an open step now, or a later one when its turn comes. In a failed execution, it also carries on from there. */
export function skipStep(turn: Turn, stepId: string, reason: string, force: boolean): void {
  const failed = turn.state.execution.status === "failed";
  if (!failed) requireLive(turn);
  const place = requirePlace(turn, stepId);
  const step = turn.step(stepId);
  if (step.status === "skipped" || (step.marked && !failed)) return;

  // A branch that has closed runs again only if the execution is retried and nothing around it is done.
  const revivable = ({ key, owner, status }: Branch): boolean =>
    key === "" || (owner !== undefined && status !== "completed" && !isDone(turn.step(owner)));
  const canRun =
    failed || turn.state.control.hold
      ? [...enclosing(turn.state, place.branch)].every(revivable)
      : turn.branch(place.branch).status === "open";
  if (!canRun || isDone(step)) {
    throw new Problem("WRONG_STATE", `The step ${stepId} is ${step.status} and will not run again.`, {
      stepStatus: step.status,
    });
  }
  if (isOpen(step)) {
    stopWork(turn, place, reason);
    skip(turn, place, reason);
    return;
  }
  turn.record({ type: "step.marked", stepId, data: { reason } });
  if (failed && hasEnded(step)) retryExecution(turn, force);
}

/** `seen` is how many added steps there were when these were checked. */
export function extend(turn: Turn, steps: Json[], seen: number): void {
  requireNotUnwinding(turn);
  if (turn.state.control.added.length !== seen)
    throw new Problem("WRONG_STATE", "Other steps were added meanwhile. Try again.");
  turn.record({ type: "execution.extended", data: { steps } });
  const { nodes, hasJumps } = turn.graph.main;
  // After a jump back, the last step is done but will run again, and the new ones follow it then.
  if (turn.state.control.hold || (hasJumps && turn.branch("").openSteps > 0)) return;
  for (const place of nodes.slice(-steps.length).map((node) => placeIn("", node))) {
    if (needsAreMet(turn, place)) turn.agenda.begin(place);
  }
}

export function signal(turn: Turn, name: string, body: Json, key: string | undefined): void {
  const { state, circumstances } = turn;
  if (key !== undefined && state.links.get(LINK.signal(name, key)) !== undefined) return;
  requireLive(turn);
  if (state.control.signals >= circumstances.maxAttempts) {
    throw new Problem(
      "WRONG_STATE",
      `The execution has had its limit of ${circumstances.maxAttempts} signals (maxAttempts).`,
    );
  }
  turn.record({ type: "signal.received", data: { name, body, ...(key === undefined ? {} : { key }) } });
  const waiter = state.waiters.oldest(name);
  if (waiter !== undefined) conclude(turn, turn.place(waiter), takeSignal(turn, name));
}

/** For an answer that fits the task's options, form and assignee. The first one is final. */
export function answerTask(turn: Turn, taskId: string, answer: Answer): void {
  const task = turn.state.tasks.get(taskId);
  if (!task) throw new Problem("NOT_FOUND", `There is no task "${excerpt(taskId)}".`);
  if (task.status !== "pending")
    throw new Problem("TASK_ENDED", `The task is already ${task.status}.`, { taskStatus: task.status });
  const place = turn.place(task.stepId);
  const { choice, data, decidedBy } = answer;
  const fault = task.purpose !== "step" && choice === "supply" ? outputFault(turn, place, data) : undefined;
  if (fault)
    throw Problem.ofFields("INVALID_REQUEST", [
      { path: "/data", message: `cannot be the step's output. ${fault.message}` },
    ]);
  const missing = task.purpose === "step" ? missingKeys(turn, place, answer) : [];
  if (missing.length > 0) throw Problem.ofFields("INVALID_REQUEST", missing);

  turn.record({ type: "task.resolved", stepId: place.id, data: { taskId, ...answer } });
  tidyUp(turn, place.id, "The task was answered");
  const step = turn.step(place.id);
  if (task.purpose === "step") conclude(turn, place, { output: { choice, data, decidedBy } });
  else if (choice === "retry") repair(turn, place);
  else if (choice === "skip") skip(turn, place, `${decidedBy} chose to`);
  else if (choice === "fail")
    fail(turn, place, step.error ?? failure("UNCERTAIN", `${decidedBy} rejected the step's output`));
  else complete(turn, place, choice === "supply" ? data : step.output);
}
