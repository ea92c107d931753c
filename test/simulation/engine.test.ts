// The pure engine alone, which is fast enough to try far more orders of events than the simulation can.
import { Problem } from "@waybill/protocol";
import { expect, test } from "vitest";
import { compileWorkflow } from "../../services/orchestrator/definitions/compile/workflow.ts";
import { decide } from "../../services/orchestrator/engine/decide.ts";
import { foldHistory, stateBefore } from "../../services/orchestrator/engine/fold/fold.ts";
import { executionWakeAt, isCalling, isOpen } from "../../services/orchestrator/engine/state.ts";
import { viewOf } from "../../services/orchestrator/executions/views.ts";
import { historyFaults } from "./history-faults.ts";
import { seeded } from "./random.ts";
import { randomWorkflow } from "./workflows.ts";

const SEEDS = Number(process.env.ENGINE_SEEDS ?? 1500);
const size = { maxBytes: 1e6, maxDepth: 64 };
const fixed = { env: {}, limits: { input: size, result: size }, maxAttempts: 150, reaskAfterMs: 1000 };

/** Everything that could move the execution now. If there is nothing, it is stuck. */
function progressOf(state, random) {
  const { control } = state;
  const outcomes = [
    { status: "succeeded", result: { confidence: random.next() } },
    { status: "succeeded", result: 1 },
    {
      status: "failed",
      error: { code: random.pick(["BUSY", "INTERRUPTED"]), retryable: random.chance(0.6) },
    },
  ];
  const ofStep = (step) => [
    isCalling(step) && {
      type: "outcome",
      commandId: step.commandId,
      outcome: random.pick(outcomes),
      provenance: {},
    },
    isCalling(step) &&
      !step.runId && { type: "accepted", callee: {}, commandId: step.commandId, runId: "run" },
    step.wakeAt !== null && { type: "timer", stepId: step.id, at: step.wakeAt },
    step.signal && { type: "signal", name: step.signal, body: null },
    step.taskId && {
      type: "answer",
      taskId: step.taskId,
      answer: { choice: random.pick(state.tasks.get(step.taskId).options), data: 1, decidedBy: "x" },
    },
  ];
  return [
    ...[...state.steps.all().values()].flatMap(ofStep),
    control.paused && { type: "resume" },
    control.hold?.ticket && { type: "admit", ticket: control.hold.ticket },
    executionWakeAt(state) !== null &&
      random.chance(0.1) && { type: "timer", stepId: "", at: executionWakeAt(state) },
  ].filter(Boolean);
}

function meddling(state, program, random) {
  const { added } = state.control;
  return random.pick([
    { type: "pause", reason: "" },
    { type: "retry", force: true },
    { type: "retry", force: true },
    { type: "skip", stepId: random.pick(viewOf(program(added), state).steps).id, reason: "", force: true },
    { type: "supply", stepId: random.pick(program(added).main.nodes).name, output: random.pick([{}, {}, 1]) },
    { type: "extend", steps: [{ id: `added${added.length}`, action: "x.y" }], seen: added.length },
    { type: "signal", name: "go", body: 1 },
    random.chance(0.3) ? { type: "cancel", reason: "stop" } : { type: "context", values: { k: 1 } },
  ]);
}

/** A random workflow seldom jumps back at its top level, which leaves steps ahead that are done already. */
const LOOPING = {
  name: "w",
  steps: [
    { id: "a", action: "x.y" },
    { id: "b", action: "x.y", onFailure: { goto: "a" }, minConfidence: 0.5, onUncertain: { goto: "a" } },
    { id: "c", action: "x.y" },
    { id: "d", action: "x.y" },
  ],
};

function play(seed) {
  const random = seeded(seed);
  const { program, timeoutMs, concurrency } = compileWorkflow(
    seed % 10 === 0 ? LOOPING : randomWorkflow(random, "w", { child: "c", depth: 3 }),
  );
  const start = {
    id: "e",
    tenant: "t",
    input: { n: seed % 4 },
    traceparent: "",
    timeoutMs,
    concurrency: concurrency && { limit: 1 },
  };
  const [state, history] = [stateBefore(start, 0), []];
  let now = 0;
  const feed = ({ at = now, ...input }) => {
    now = Math.max(now, at);
    try {
      const decision = decide(
        program,
        state,
        { ...input, actor: "test" },
        { ...fixed, now, escalationChannel: seed % 2 ? "#ops" : undefined },
      );
      state.merge(decision.state);
      history.push(...decision.entries);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
    }
  };

  feed({ type: "start", start });
  for (let meddles = random.between(0, 12); meddles > 0 || state.execution.endedAt === null; ) {
    if (meddles > 0 && (state.execution.endedAt !== null || random.chance(0.25))) {
      meddles--;
      feed(meddling(state, program, random));
      continue;
    }
    const { nodes, hasJumps } = program(state.control.added).main;
    if (hasJumps && nodes.filter(({ name }) => isOpen(state.steps.get(name))).length > 1)
      return { state, history, program, faults: ["a list with jumps is at two steps at once"] };
    const moves = progressOf(state, random);
    if (moves.length === 0 || history.length > 20_000)
      return { state, history, program, faults: ["it is stuck"] };
    feed(random.pick(moves));
  }
  return { state, history, program, faults: historyFaults(history) };
}

test("whatever the workflow, the order of events and the operator's deeds, an execution ends cleanly", () => {
  const endings = new Set();
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { state, history, program, faults } = play(seed);
    expect(faults, `seed ${seed}`).toEqual([]);
    const view = (of) => viewOf(program(of.control.added), of);
    const { status, steps } = view(state);
    expect(view(foldHistory(history)), `seed ${seed}`).toEqual(view(state));
    expect(state.control.running, `seed ${seed}`).toBe(0);
    // Steps can be added up to the last moment, but never left behind.
    const unfinished = steps.filter(
      (step) => step.parent === null && !step.id.startsWith(":") && step.status === "pending",
    );
    if (status === "completed") expect(unfinished, `seed ${seed}`).toEqual([]);
    endings.add(status);
  }
  expect(endings).toEqual(new Set(["completed", "failed", "cancelled"]));
});
