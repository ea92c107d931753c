import fc from "fast-check";
import { expect, test } from "vitest";
import { compileWorkflow } from "../definitions/compile/workflow.ts";
import { decide } from "./decide.ts";
import { foldHistory, stateBefore } from "./fold/fold.ts";
import { retryDelayMs } from "./retry.ts";

const RUNS = { seed: 20_240_607, numRuns: 200 };
const size = { maxBytes: 1e6, maxDepth: 64 };
const circumstances = {
  env: {},
  limits: { input: size, result: size },
  maxAttempts: 10_000,
  reaskAfterMs: 1000,
};
const start = {
  id: "e",
  tenant: "t",
  workflow: "w",
  version: "1",
  revision: 1,
  input: {},
  correlationId: "c",
};

const work = fc.constantFrom(
  { action: "x.y" },
  { action: "x.y", timeout: "2s", retry: { max: 2, delay: "1s" } },
  { action: "x.y", delivery: "at-most-once" },
  { action: "x.y", if: false },
  { set: "${{ context }}" },
  { sleep: "1s" },
);
const graphs = fc
  .array(fc.tuple(work, fc.option(fc.array(fc.nat(), { maxLength: 3 }))), { minLength: 1, maxLength: 7 })
  .map((list) => {
    const steps = list.map(([step, needs], n) => ({
      id: `s${n}`,
      ...step,
      ...(needs && n > 0 && { needs: needs.map((need) => `s${need % n}`) }),
    }));
    return compileWorkflow({ name: "w", steps }).graph;
  });

const KINDS = ["succeed", "succeed", "succeed", "accept", "timer", "timer", "BUSY", "INTERRUPTED"];
const kinds = fc.oneof({ arbitrary: fc.constantFrom(...KINDS), weight: 20 }, fc.constant("cancel"));
const moves = fc.array(fc.tuple(kinds, fc.nat(20), fc.nat(1500)), { maxLength: 40, size: "max" });

/** An input about any command ever sent, so that it may be early, late or a repeat. */
function inputFor(graph, commands, kind, pick) {
  const commandId = commands[pick % commands.length] ?? "none";
  if (kind === "cancel") return { type: "cancel", reason: "stop", cascading: true };
  if (kind === "timer") return { type: "timer", stepId: `s${pick % graph.main.nodes.length}` };
  if (kind === "accept")
    return { type: "accepted", callee: { action: "x.y" }, commandId, runId: `run-${commandId}` };
  const outcome =
    kind === "succeed"
      ? { status: "succeeded", result: { [`k${pick % 3}`]: pick } }
      : { status: "failed", error: { code: kind, message: "", retryable: true } };
  return { type: "outcome", commandId, outcome, provenance: {} };
}

const snapshot = (state) =>
  structuredClone([state.execution, state.control, state.steps.all(), state.context.all()]);

function play(graph, script, check = (_turn) => {}) {
  const [state, history, commands] = [stateBefore(start, 0), [], []];
  let now = 0;
  const feed = (input, elapsed = 0) => {
    now += elapsed;
    const again = (from = state) =>
      decide(() => graph, from, { ...input, actor: "test" }, { ...circumstances, now });
    const before = snapshot(state);
    const decision = again();
    check({ state, before, decision, again });
    state.merge(decision.state);
    history.push(...decision.entries);
    commands.push(
      ...decision.effects.filter(({ type }) => type === "send").map(({ commandId }) => commandId),
    );
  };
  feed({ type: "start", start });
  for (const [kind, pick, elapsed] of script) feed(inputFor(graph, commands, kind, pick), elapsed);
  return { state, history, feed };
}

const always = (property) => fc.assert(fc.property(graphs, moves, property), RUNS);

test("a decision leaves the state alone and is the same each time", () => {
  always((graph, script) => {
    play(graph, script, ({ state, before, decision: { entries, effects }, again }) => {
      expect(snapshot(state)).toEqual(before);
      expect(again()).toMatchObject({ entries, effects });
    });
  });
});

test("an input that is repeated at once records nothing", () => {
  always((graph, script) => {
    play(graph, script, ({ state, decision, again }) => {
      if (state.execution.seq > 0) expect(again(decision.state).entries).toEqual([]);
    });
  });
});

test("the history has no gaps, folds to the state, and starts no step before its needs have ended", () => {
  always((graph, script) => {
    const { state, history } = play(graph, script);
    expect(history.map(({ seq }) => seq)).toEqual(history.map((_, index) => index + 1));
    expect(snapshot(foldHistory(history))).toEqual(snapshot(state));
    for (const { stepId, seq } of history.filter(({ type }) => type === "step.started")) {
      for (const { name } of graph.main.byName.get(stepId).needs) {
        expect(history.findLast((entry) => entry.stepId === name).seq).toBeLessThan(seq);
      }
    }
  });
});

test("terminal is final, for an execution and for a step", () => {
  always((graph, script) => {
    play(graph, script, ({ state, decision: { entries, effects } }) => {
      for (const { stepId } of entries) expect(state.steps.get(stepId)?.endedAt ?? null).toBeNull();
      if (state.execution.endedAt !== null)
        expect([...entries, ...effects.filter(({ type }) => type === "send")]).toEqual([]);
    });
  });
});

test("whatever has happened, timers alone or with answers bring the execution to an end", () => {
  always((graph, script) => {
    const { state, feed } = play(graph, script);
    while (state.execution.endedAt === null) {
      const open = [...state.steps.all().values()].find(({ endedAt }) => endedAt === null);
      expect(open.wakeAt).not.toBeNull();
      if (open.status === "running") feed(inputFor(graph, [open.commandId], "succeed", 0));
      else feed({ type: "timer", stepId: open.id }, 10_000);
    }
    expect([...state.steps.all().values()].filter(({ endedAt }) => endedAt === null)).toEqual([]);
  });
});

test("a deadline that passed while the orchestrator was away asks once more before it times out", () => {
  const { graph } = compileWorkflow({ name: "w", steps: [{ id: "s0", action: "x.y", timeout: "1s" }] });
  const { history } = play(graph, [
    ["timer", 0, 60_000],
    ["timer", 0, 5000],
  ]);
  expect(history.slice(2).map(({ type }) => type)).toEqual([
    "step.reasked",
    "step.failed",
    "execution.failed",
  ]);
});

test("a chain of 10,000 set steps fits the stack", () => {
  const steps = Array.from({ length: 10_000 }, (_, n) => ({ id: `s${n}`, set: n }));
  expect(play(compileWorkflow({ name: "w", steps }).graph, []).state.execution.output).toBe(9999);
});

test.each(["linear", "exponential"])(
  "Time: attempt 1,100 of a capped %s backoff has the capped delay",
  (backoff) => {
    expect(retryDelayMs({ max: 2000, backoff, delayMs: 1000, maxDelayMs: 60_000 }, 1100)).toBe(60_000);
  },
);
