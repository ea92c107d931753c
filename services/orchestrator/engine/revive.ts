import { formatTime } from "@waybill/protocol";
import { beginList, heldBy } from "./branches.ts";
import { LISTS } from "./graph.ts";
import { branchesOf } from "./links.ts";
import { skipIfMarked } from "./order.ts";
import { type Place, placeIn } from "./places.ts";
import { isDone } from "./state.ts";
import { attempt, conclude, holdIfPaused } from "./steps.ts";
import type { Turn } from "./turn.ts";
import { advanceContainer } from "./work/containers.ts";
import { isContainer } from "./work/start.ts";

/** Starts a branch's steps, or if it has run before, carries on with those that failed or were cut short. */
export function revive(turn: Turn, key: string): void {
  const steps = turn
    .list(key)
    .nodes.map((node) => ({ place: placeIn(key, node), step: turn.step(placeIn(key, node).id) }));
  if (steps.every(({ step }) => step.status === "pending")) {
    beginList(turn, key);
    return;
  }
  turn.agenda.add({ type: "settle", branch: key });
  for (const { place, step } of steps) {
    if (step.status === "pending" || isDone(step)) continue;
    turn.agenda.begin(place, step.held === "turn" ? "turn" : "repair");
  }
}

/** Another go at a step that failed. One that holds others keeps those that completed. */
export function repair(turn: Turn, place: Place): void {
  const { id: stepId, node } = place;
  const step = turn.step(stepId);
  if (skipIfMarked(turn, place) || holdIfPaused(turn, place, "repair")) return;
  const branches = branchesOf(turn.state, step);
  const movedOn = branches.some(({ list }) => list === LISTS.fallback || list === LISTS.compensate);
  if (!isContainer(node.work) || branches.length === 0 || movedOn) {
    attempt(turn, place, "repair");
    return;
  }

  const data = node.timeoutMs === undefined ? {} : { deadlineAt: formatTime(turn.now + node.timeoutMs) };
  turn.record({ type: "step.resumed", stepId, data });
  for (const { key, status } of branches) {
    if (status === "completed") continue;
    turn.record({ type: "branch.resumed", ...heldBy(stepId), data: { branch: key } });
    revive(turn, key);
  }
  conclude(turn, place, advanceContainer(turn, place, node.work));
}

/** Begins an execution that has waited for its start time or a concurrency slot. */
export function liftHold(turn: Turn): void {
  turn.record({ type: "execution.released", data: {} });
  revive(turn, "");
}
