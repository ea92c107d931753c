import { type Json, Problem } from "@waybill/protocol";
import { stopWork } from "./branches.ts";
import type { Supplier } from "./history.ts";
import { reopen, requireNotUnwinding, requirePlace } from "./operator.ts";
import { type Place, placeIn } from "./places.ts";
import { revive } from "./revive.ts";
import { isDone, isOpen } from "./state.ts";
import { complete, outputFault } from "./steps.ts";
import type { Turn } from "./turn.ts";

/**
 * Completes a step of the main list with an output from outside, and goes on from there, also in a
 * failed execution. The steps that it still waits for are stopped and skipped.
 */
export function supplyOutput(turn: Turn, stepId: string, output: Json, supplied: Supplier): void {
  const place = requirePlace(turn, stepId);
  const step = turn.step(stepId);
  if (place.branch !== "" || turn.graph.declare)
    throw new Problem("WRONG_STATE", "Only a top-level step of a workflow file can be given its output.");
  if (isDone(step))
    throw new Problem("WRONG_STATE", `The step ${stepId} is ${step.status} already.`, {
      stepStatus: step.status,
    });
  const fault = outputFault(turn, place, output);
  if (fault)
    throw Problem.ofFields("INVALID_REQUEST", [{ path: "/output", message: `is refused. ${fault.message}` }]);

  const failed = turn.state.execution.status === "failed";
  if (failed) reopen(turn, false);
  requireNotUnwinding(turn);
  if (turn.state.control.hold)
    throw new Problem(
      "WRONG_STATE",
      "The execution has to wait for its start time or a concurrency slot first.",
    );

  const reason = `${supplied.by} supplied the output of ${stepId}`;
  const passed = unfinishedBefore(turn, place);
  for (const each of [...passed, place]) if (isOpen(turn.step(each.id))) stopWork(turn, each, reason);
  for (const { id } of passed) turn.record({ type: "step.skipped", stepId: id, data: { reason } });
  complete(turn, place, output, { supplied });
  if (failed) revive(turn, "");
}

/** Skipping a step that another also waits for would leave that one with nothing to start it. */
function unfinishedBefore(turn: Turn, { id, node }: Place): Place[] {
  const { nodes, hasJumps } = turn.graph.main;
  // After a jump back, steps that are done can lie between this one and the one whose turn it is.
  if (hasJumps)
    return nodes
      .slice(0, node.position)
      .filter(({ name }) => !isDone(turn.step(name)))
      .map((each) => placeIn("", each));
  const chain = new Set([node]);
  for (const { needs } of chain) for (const need of needs) if (!isDone(turn.step(need.name))) chain.add(need);
  const before = [...chain].slice(1).reverse();
  const shared = before.find(({ dependents }) => dependents.some((dependent) => !chain.has(dependent)));
  if (shared)
    throw new Problem(
      "WRONG_STATE",
      `${id} waits for ${shared.name}, as other steps do. End that one first.`,
    );
  return before.map((each) => placeIn("", each));
}
