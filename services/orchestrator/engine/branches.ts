import type { Json } from "@waybill/protocol";
import { LISTS } from "./graph.ts";
import type { ExecutionError } from "./history.ts";
import { branchesOf } from "./links.ts";
import { type Place, placeIn } from "./places.ts";
import { isCalling, isOpen, stepIdIn } from "./state.ts";
import type { Turn } from "./turn.ts";

/** Starts a run of one of a step's lists, or with no step, of the workflow's handler. */
export function openBranch(turn: Turn, owner: string | undefined, list: string, index?: number): void {
  const attempts = owner === undefined ? 1 : turn.step(owner).attempts;
  const name = `${owner ?? ""}${attempts > 1 ? `~${attempts}` : ""}${list === LISTS.pass ? `[${index}]` : list}`;
  const key = turn.state.branches.get(name) ? `${name}~${turn.state.execution.seq + 1}` : name;
  const data = { branch: key, list, ...(index === undefined ? {} : { index }) };
  turn.record({ type: "branch.started", ...heldBy(owner), data });
  beginList(turn, key);
}

export function beginList(turn: Turn, key: string): void {
  const { nodes } = turn.list(key);
  for (const node of nodes) if (node.needs.length === 0) turn.agenda.begin(placeIn(key, node));
  if (nodes.length === 0) turn.agenda.add({ type: "settle", branch: key });
}

/** Ends a branch that has nothing left to do. */
export function settleBranch(turn: Turn, key: string): void {
  if (key === "" && turn.graph.declare) return;
  const { status, openSteps, owner } = turn.branch(key);
  if (status !== "open" || openSteps > 0 || turn.agenda.hasTurnsIn(key)) return;
  // The main list's end is the execution's, and needs no entry of its own.
  if (key !== "") turn.record({ type: "branch.completed", ...heldBy(owner), data: { branch: key } });
  turn.agenda.add({ type: "closed", branch: key });
}

export function failBranch(turn: Turn, key: string, error: ExecutionError): void {
  cancelSteps(turn, key, `The step ${error.stepId} failed`);
  if (key !== "")
    turn.record({ type: "branch.failed", ...heldBy(turn.branch(key).owner), data: { branch: key } });
  turn.agenda.add({ type: "closed", branch: key, error });
}

export function cancelBranch(turn: Turn, key: string, reason: string): void {
  cancelSteps(turn, key, reason);
  turn.record({ type: "branch.cancelled", ...heldBy(turn.branch(key).owner), data: { branch: key } });
}

/** Cancels every open step of a branch, and all that they hold. */
export function cancelSteps(turn: Turn, key: string, reason: string): void {
  // Recorded, so that a retry of the execution knows that their turn had come.
  for (const { place, cause } of turn.agenda.dropTurnsIn(key)) {
    if (cause === "turn")
      turn.record({ type: "step.cancelled", stepId: place.id, data: { unstarted: true } });
  }
  for (const node of turn.list(key).nodes) {
    const place = placeIn(key, node);
    if (!isOpen(turn.state.steps.get(place.id))) continue;
    stopWork(turn, place, reason);
    turn.record({ type: "step.cancelled", stepId: place.id, data: {} });
  }
}

/** Stops whatever a step has under way: its command, its task and its branches. */
export function stopWork(turn: Turn, place: Place, reason: string): void {
  const step = turn.step(place.id);
  const { work } = place.node;
  if (isCalling(step) && "callee" in work) {
    turn.effects.push({
      type: "stop",
      commandId: step.commandId,
      callee: work.callee,
      runId: step.runId,
      reason,
    });
  }
  tidyUp(turn, place.id, reason);
}

/** For a step whose attempt is over: nothing that it opened may outlive it. */
export function tidyUp(turn: Turn, stepId: string, reason: string): void {
  const step = turn.step(stepId);
  if (step.openBranches > 0) {
    for (const { key, status } of branchesOf(turn.state, step))
      if (status === "open") cancelBranch(turn, key, reason);
  }
  for (const key of step.notices) cancelBranch(turn, key, reason);
  if (step.taskId !== null) turn.record({ type: "task.cancelled", stepId, data: { taskId: step.taskId } });
}

/** That of the last step in its list that completed. */
export function outputOf(turn: Turn, key: string): Json {
  const stepOf = (name: string): ReturnType<Turn["step"]> => turn.step(stepIdIn(key, name));
  const last = turn.list(key).nodes.findLast(({ name }) => stepOf(name).status === "completed");
  return last ? stepOf(last.name).output : null;
}

export function heldBy(owner: string | undefined): { stepId?: string } {
  return owner === undefined ? {} : { stepId: owner };
}
