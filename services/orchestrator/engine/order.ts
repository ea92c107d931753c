import type { Jump } from "./graph.ts";
import { type Place, placeIn } from "./places.ts";
import { isDone, stepIdIn } from "./state.ts";
import type { Turn } from "./turn.ts";

export function needsAreMet(turn: Turn, { branch, node }: Place): boolean {
  // From the end, where the need that is still open usually is.
  return !node.needs.findLast(({ name }) => !isDone(turn.state.steps.get(stepIdIn(branch, name))));
}

/** For a step that is done: gives the turn to those that waited for it, or to the one that it jumps to. */
export function moveOn(turn: Turn, { branch, node }: Place, jump?: Jump): void {
  const target = jump && turn.list(branch).byName.get(jump.goto);
  if (target) {
    const data = { reason: `${node.name} jumped to ${target.name}` };
    const passed = turn.list(branch).nodes.slice(node.position + 1, target.position);
    for (const { name } of passed)
      turn.record({ type: "step.skipped", stepId: stepIdIn(branch, name), data });
    turn.agenda.begin(placeIn(branch, target));
    return;
  }
  for (const dependent of node.dependents) {
    const next = placeIn(branch, dependent);
    if (needsAreMet(turn, next)) turn.agenda.begin(next);
  }
  turn.agenda.add({ type: "settle", branch });
}

export function skip(turn: Turn, place: Place, reason?: string): void {
  turn.record({ type: "step.skipped", stepId: place.id, data: reason ? { reason } : {} });
  moveOn(turn, place);
}

export function skipIfMarked(turn: Turn, place: Place): boolean {
  const { marked } = turn.step(place.id);
  if (marked) skip(turn, place, "An operator asked for it");
  return marked;
}
