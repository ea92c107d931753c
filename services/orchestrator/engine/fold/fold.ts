import type { BranchFact, Entry, ExecutionFact, Start, StepFact, TaskFact } from "../history.ts";
import { type Control, type ExecutionStatus, State } from "../state.ts";
import { applyToBranch } from "./branches.ts";
import { applyToCode } from "./code.ts";
import { applyToExecution } from "./execution.ts";
import { applyToStep } from "./steps.ts";
import { applyToTask } from "./tasks.ts";

// This folder is the only code that changes a state, and it never looks at the workflow's definition.

const UNTOUCHED: Control = {
  hold: null,
  paused: false,
  deadlineAt: null,
  timeoutAt: null,
  added: [],
  compensations: null,
  compensated: false,
  unwinding: null,
  attempts: 0,
  passes: 0,
  signals: 0,
  running: 0,
  code: undefined,
};

export function stateBefore(start: Start, time: number): State {
  const blank = { status: "pending", output: null, error: null, seq: 0, endedAt: null } as const;
  return new State({ createdAt: time, updatedAt: time, ...start, ...blank }, UNTOUCHED);
}

export function foldHistory(entries: readonly Entry[]): State {
  const [first] = entries;
  if (first?.type !== "execution.started") throw new Error("A history begins with execution.started");
  const state = stateBefore(first.data, first.time);
  for (const entry of entries) apply(state, entry);
  return state;
}

export function apply(state: State, entry: Entry): void {
  const { type, seq, time } = entry;
  if (type.startsWith("step.")) applyToStep(state, entry as StepFact, time);
  else if (type.startsWith("branch.")) applyToBranch(state, entry as BranchFact);
  else if (type.startsWith("task.")) applyToTask(state, entry as TaskFact, time);
  else applyToExecution(state, entry as ExecutionFact, time, seq);
  if (state.execution.level !== undefined) applyToCode(state, entry);
  state.execution = { ...state.execution, status: statusOf(state), seq, updatedAt: time };
}

function statusOf({ execution, control }: State): ExecutionStatus {
  if (execution.endedAt !== null) return execution.status;
  if (control.paused) return "paused";
  if (control.hold || control.code?.claimed === false) return "pending";
  return control.running > 0 || control.code?.holder ? "running" : "waiting";
}
