import { failure, type Outcome, oversize } from "@waybill/protocol";
import { finish } from "./ending.ts";
import type { Graph } from "./graph.ts";
import type { Entry, Provenance, Start } from "./history.ts";
import { failureOf } from "./retry.ts";
import { hasEnded, type State } from "./state.ts";
import { begin, complete, fail, wake } from "./steps.ts";
import { type Circumstances, type Effect, Turn } from "./turn.ts";

/** Everything that can move an execution. Any of these may come twice, late or never. */
export type Input = { actor: string } & (
  | { type: "start"; start: Start }
  | { type: "accepted"; action: string; commandId: string; runId: string }
  | { type: "outcome"; commandId: string; outcome: Outcome; provenance: Provenance }
  | { type: "timer"; stepId: string }
  | { type: "cancel"; reason: string }
);

export interface Decision {
  entries: Entry[];
  effects: Effect[];
  /** A fork of the given state, with the entries applied. */
  state: State;
}

/** The engine: a pure function, which leaves `state` as it found it. */
export function decide(graph: Graph, state: State, input: Input, circumstances: Circumstances): Decision {
  const turn = new Turn(graph, state, circumstances, input.actor);
  take(turn, input);
  const live = (): boolean => !hasEnded(turn.state.execution);
  for (const node of turn.ready) if (live()) begin(turn, node);
  if (live() && turn.state.tally.done === graph.steps.size) conclude(turn);
  return { entries: turn.entries, effects: turn.effects, state: turn.state };
}

function take(turn: Turn, input: Input): void {
  const { graph, state } = turn;
  switch (input.type) {
    case "start":
      turn.record({ type: "execution.started", data: input.start });
      for (const root of graph.roots) turn.ready.push(root);
      return;

    case "accepted": {
      const { action, commandId, runId } = input;
      const step = state.stepOf(commandId);
      // If the run is known already, it has reported or has been told to stop.
      if (step && (step.runId !== null || step.status === "completed")) return;
      if (step?.status === "running")
        turn.record({ type: "step.accepted", stepId: step.id, data: { commandId, runId } });
      else turn.effects.push({ type: "stop", action, commandId, runId, reason: "The attempt was abandoned" });
      return;
    }

    case "outcome": {
      const { outcome, provenance } = input;
      const step = state.stepOf(input.commandId);
      const node = step?.status === "running" ? graph.steps.get(step.id) : undefined;
      if (!node) return;
      if (outcome.status !== "succeeded") {
        fail(turn, node, failureOf(outcome), provenance);
        return;
      }
      // Another executor has limits of its own, or none.
      const excess = oversize(outcome.result, turn.circumstances.limits.result);
      if (excess) fail(turn, node, failure("RESULT_TOO_LARGE", `The result ${excess}`), provenance);
      else complete(turn, node, outcome.result, provenance);
      return;
    }

    case "timer": {
      const step = state.step(input.stepId);
      const node = graph.steps.get(input.stepId);
      if (node && step && step.wakeAt !== null && step.wakeAt <= turn.now) wake(turn, node, step);
      return;
    }

    case "cancel":
      if (hasEnded(state.execution)) return;
      finish(
        turn,
        { type: "execution.cancelled", data: { error: failure("CANCELLED", input.reason) } },
        input.actor,
      );
      return;
  }
}

function conclude(turn: Turn): void {
  const output = turn.evaluate(turn.graph.output, "The workflow's output");
  if ("error" in output) finish(turn, { type: "execution.failed", data: output });
  else turn.record({ type: "execution.completed", data: { output: output.value } });
}
