import type { Entry, Start, StepFact } from "./history.ts";
import { type Execution, State, type Step } from "./state.ts";

// The only code that changes a state, which is why a history always folds to the stored one.

export function stateBefore(start: Start, time: number): State {
  const blank = { status: "pending", output: null, error: null, seq: 0, endedAt: null } as const;
  return new State({ ...start, ...blank, createdAt: time, updatedAt: time });
}

export function foldHistory(entries: readonly Entry[]): State {
  const [first] = entries;
  if (first?.type !== "execution.started") throw new Error("A history begins with execution.started");
  const state = stateBefore(first.data, first.time);
  for (const entry of entries) apply(state, entry);
  return state;
}

export function apply(state: State, entry: Entry): void {
  const { seq, time } = entry;
  if ("stepId" in entry) {
    const step = state.step(entry.stepId) ?? pendingStep(entry.stepId);
    state.put({ ...step, ...stepChange(step, entry, time), seq });
  }
  state.execution = { ...state.execution, ...executionChange(state, entry), seq, updatedAt: time };
}

function executionChange({ tally }: State, entry: Entry): Partial<Execution> {
  switch (entry.type) {
    case "execution.completed":
      return { status: "completed", output: entry.data.output, endedAt: entry.time };
    case "execution.failed":
      return { status: "failed", error: entry.data.error, endedAt: entry.time };
    case "execution.cancelled":
      return { status: "cancelled", error: entry.data.error, endedAt: entry.time };
    default:
      return { status: tally.running > 0 ? "running" : "waiting" };
  }
}

function stepChange(step: Step, fact: StepFact, time: number): Partial<Step> {
  const ended = { endedAt: time, wakeAt: null };
  switch (fact.type) {
    case "step.started": {
      const { attempt, commandId = null, input = null, deadlineAt, wakeAt, until } = fact.data;
      return {
        status: until ? "waiting" : "running",
        attempts: attempt,
        input,
        startedAt: step.startedAt ?? time,
        wakeAt: toMs(wakeAt),
        attemptAt: time,
        commandId,
        runId: null,
        deadlineAt: toMs(deadlineAt),
        until: toMs(until),
        reasks: 0,
        lastChance: false,
      };
    }
    case "step.accepted":
      return { runId: fact.data.runId };
    case "step.reasked":
      return {
        wakeAt: toMs(fact.data.wakeAt),
        reasks: step.reasks + 1,
        lastChance: fact.data.lastChance === true,
      };
    case "step.retrying": {
      const { error, wakeAt, redelivery, runId = step.runId } = fact.data;
      const redeliveries = step.redeliveries + Number(redelivery === true);
      return { status: "retrying", error, runId, wakeAt: toMs(wakeAt), redeliveries };
    }
    case "step.completed":
      return {
        ...ended,
        status: "completed",
        output: fact.data.output,
        error: null,
        runId: fact.data.runId ?? step.runId,
      };
    case "step.failed":
      return { ...ended, status: "failed", error: fact.data.error, runId: fact.data.runId ?? step.runId };
    case "step.skipped":
      return { ...ended, status: "skipped" };
    case "step.cancelled":
      return { ...ended, status: "cancelled" };
  }
}

export function pendingStep(id: string): Step {
  return {
    id,
    status: "pending",
    seq: 0,
    attempts: 0,
    redeliveries: 0,
    input: null,
    output: null,
    error: null,
    startedAt: null,
    endedAt: null,
    wakeAt: null,
    attemptAt: null,
    commandId: null,
    runId: null,
    deadlineAt: null,
    until: null,
    reasks: 0,
    lastChance: false,
  };
}

function toMs(time: string | undefined): number | null {
  return time === undefined ? null : Date.parse(time);
}
