// Times the pure engine. It is a program of its own so that it runs bundled, as it does in the product.
import assert from "node:assert/strict";
import { compileWorkflow } from "../../services/orchestrator/definitions/compile/workflow.ts";
import { decide, type Input } from "../../services/orchestrator/engine/decide.ts";
import { foldHistory, stateBefore } from "../../services/orchestrator/engine/fold/fold.ts";
import type { Program } from "../../services/orchestrator/engine/graph.ts";
import type { Entry, Start } from "../../services/orchestrator/engine/history.ts";
import type { Circumstances } from "../../services/orchestrator/engine/turn.ts";
import { toEntry } from "../../services/orchestrator/store/history.ts";
import { chainOf } from "./chain.ts";
import { serveWorkflow } from "./counting.ts";

export type EngineFigures = Record<"stepUs" | "longStepUs" | "foldMs" | "loadMs", number>;

const ENTRIES = 1000;
const ID = "00000000-0000-7000-8000-000000000000";
const limit = { maxBytes: 4 * 1024 * 1024, maxDepth: 64 };
const circumstances: Circumstances = {
  now: Date.now(),
  env: {},
  limits: { input: limit, result: limit },
  maxAttempts: 10_000,
  reaskAfterMs: 60_000,
};

/** Runs one execution to its end, answering each command with its own input, and returns the history. */
function execute(program: Program, serial: number): Entry[] {
  const start: Start = {
    id: ID,
    tenant: "default",
    workflow: "bench",
    version: "1",
    revision: 1,
    input: { serial },
    correlationId: ID,
    idempotencyKey: null,
    traceparent: `00-${"1".repeat(32)}-${"1".repeat(16)}-01`,
  };
  const state = stateBefore(start, circumstances.now);
  const history: Entry[] = [];
  let input: Input = { type: "start", start, actor: "bench" };
  for (;;) {
    const decision = decide(program, state, input, circumstances);
    state.merge(decision.state);
    history.push(...decision.entries);
    const [effect] = decision.effects;
    if (effect?.type !== "send") break;
    const outcome = { status: "succeeded", result: effect.step.input } as const;
    input = {
      type: "outcome",
      commandId: effect.commandId,
      outcome,
      provenance: { runId: ID },
      actor: "bench",
    };
  }
  assert.equal((state.execution.output as { serial: number }).serial, serial);
  return history;
}

/** The mean of `times` calls in milliseconds, after a quarter as many. */
function timed(times: number, work: (serial: number) => unknown): number {
  const count = Math.ceil(times);
  for (let n = 0; n < count / 4; n++) work(n);
  const startedAt = performance.now();
  for (let n = 0; n < count; n++) work(n);
  return (performance.now() - startedAt) / count;
}

function measure(steps: number): EngineFigures {
  const programOf = (length: number): Program =>
    compileWorkflow({ name: "bench", steps: chainOf(length) }).program;
  const stepUs = (length: number): number => {
    const program = programOf(length);
    return (timed(steps / length, (serial) => execute(program, serial)) * 1000) / length;
  };
  const entries = execute(programOf(ENTRIES), 0).slice(0, ENTRIES);
  const rows = entries.map((entry) => ({
    executionId: ID,
    ...entry,
    stepId: ("stepId" in entry && entry.stepId) || null,
    data: JSON.stringify(entry.data),
  }));
  const foldMs = (read: () => Entry[]): number =>
    timed(steps / 250, () => assert.equal(foldHistory(read()).execution.seq, ENTRIES));
  return {
    stepUs: stepUs(10),
    longStepUs: stepUs(1000),
    foldMs: foldMs(() => entries),
    loadMs: foldMs(() => rows.map(toEntry)),
  };
}

serveWorkflow(async ({ steps }: { steps: number }) => measure(steps));
