import { type Failure, isJsonObject, type Json } from "@waybill/protocol";
import type { ExecutionError, Start } from "./history.ts";

export const EXECUTION_STATUSES = [
  "pending",
  "running",
  "waiting",
  "paused",
  "completed",
  "failed",
  "cancelled",
] as const;
export type ExecutionStatus = (typeof EXECUTION_STATUSES)[number];

export const STEP_STATUSES = [...EXECUTION_STATUSES, "retrying", "skipped"] as const;
export type StepStatus = (typeof STEP_STATUSES)[number];

/** Times are milliseconds since the epoch. */
export interface Execution extends Start {
  status: ExecutionStatus;
  output: Json;
  error: ExecutionError | null;
  /** Of the last history entry, which makes it the version of the whole state. */
  seq: number;
  createdAt: number;
  updatedAt: number;
  endedAt: number | null;
}

/** A step that has not started has no record. */
export interface Step {
  id: string;
  status: StepStatus;
  /** Of the entry that last changed it. */
  seq: number;
  attempts: number;
  /** Attempts that repeated one cut off by a crash, which `retry.max` does not count. */
  redeliveries: number;
  input: Json;
  output: Json;
  error: Failure | null;
  startedAt: number | null;
  endedAt: number | null;
  /** The one timer of the step. The rest describe the latest attempt. */
  wakeAt: number | null;
  attemptAt: number | null;
  commandId: string | null;
  runId: string | null;
  deadlineAt: number | null;
  until: number | null;
  reasks: number;
  lastChance: boolean;
}

/** Sums over the steps, kept up as they change so that no decision has to visit them all. */
export interface Tally {
  attempts: number;
  running: number;
  /** Completed or skipped. */
  done: number;
}

export function hasEnded({ endedAt }: { endedAt: number | null }): boolean {
  return endedAt !== null;
}

export function isDone(step: Step | undefined): boolean {
  return step?.status === "completed" || step?.status === "skipped";
}

/**
 * An execution and its steps. A fork records changes without touching what it was forked from, which
 * is how the engine stays pure without copying ten thousand steps to change one.
 */
export class State {
  execution: Execution;
  tally: Tally;
  readonly #base: State | undefined;
  readonly #steps = new Map<string, Step>();
  readonly #stepByCommand = new Map<string, string>();
  readonly #context = new Map<string, Json>();

  constructor(execution: Execution, base?: State) {
    this.execution = execution;
    this.tally = base?.tally ?? { attempts: 0, running: 0, done: 0 };
    this.#base = base;
  }

  fork(): State {
    return new State(this.execution, this);
  }

  /** Takes over the changes of a fork. */
  merge(fork: State): void {
    this.execution = fork.execution;
    for (const step of fork.changedSteps()) this.put(step);
  }

  /** Those put into this state itself, oldest change first. */
  changedSteps(): Step[] {
    return [...this.#steps.values()].sort((a, b) => a.seq - b.seq);
  }

  /** Steps must be put in the order of their `seq`. */
  put(step: Step): void {
    const before = this.step(step.id);
    this.tally = {
      attempts: this.tally.attempts + step.attempts - (before?.attempts ?? 0),
      running: this.tally.running + Number(step.status === "running") - Number(before?.status === "running"),
      done: this.tally.done + Number(isDone(step)) - Number(isDone(before)),
    };
    this.#steps.set(step.id, step);
    if (before?.commandId) this.#stepByCommand.delete(before.commandId);
    if (step.commandId) this.#stepByCommand.set(step.commandId, step.id);
    if (isJsonObject(step.output))
      for (const [key, value] of Object.entries(step.output)) this.#context.set(key, value);
  }

  step(id: string): Step | undefined {
    return this.#steps.get(id) ?? this.#base?.step(id);
  }

  steps(): Map<string, Step> {
    return new Map([...(this.#base?.steps() ?? []), ...this.#steps]);
  }

  /** The step whose latest attempt sent the command. */
  stepOf(commandId: string): Step | undefined {
    const id = this.#stepByCommand.get(commandId) ?? this.#base?.stepOf(commandId)?.id;
    const step = id === undefined ? undefined : this.step(id);
    return step?.commandId === commandId ? step : undefined;
  }

  contextValue(key: string): Json | undefined {
    return this.#context.has(key) ? this.#context.get(key) : this.#base?.contextValue(key);
  }

  context(): Map<string, Json> {
    return new Map([...(this.#base?.context() ?? []), ...this.#context]);
  }
}
