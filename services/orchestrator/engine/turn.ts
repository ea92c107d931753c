import {
  describeThrown,
  type Failure,
  FailureError,
  failure,
  type Json,
  type JsonObject,
  oversize,
  type SizeLimits,
} from "@waybill/protocol";
import { Agenda } from "./agenda.ts";
import { apply } from "./fold/fold.ts";
import { pendingStep } from "./fold/steps.ts";
import type { Call, Callee, Computed, Graph, Program, StepList } from "./graph.ts";
import type { Attempt, Entry, Fact } from "./history.ts";
import { findPlace, listOf, type Place } from "./places.ts";
import { scopeFor } from "./scope.ts";
import type { Branch, State, Step } from "./state.ts";

/** Everything that a decision may depend on besides the state and the input. */
export interface Circumstances {
  now: number;
  /** The allowed environment variables. */
  env: JsonObject;
  limits: Record<"input" | "result", SizeLimits>;
  maxAttempts: number;
  reaskAfterMs: number;
  /** Who hears of reminders and escalations. */
  escalationChannel?: string;
  /** Where others reach this server, with no slash at the end. */
  publicUrl?: string;
}

/** A message that the decision owes to whoever does a step's work. */
export type Effect =
  | { type: "send"; commandId: string; call: Call; step: Step; timeoutMs: number | undefined; again: boolean }
  | { type: "stop"; commandId: string; callee: Callee; runId: string | null; reason: string };

/** How a step's work came out, or nothing if it is still going. `signal` names the one that it took. */
export type Result = { output: Json; signal?: string } | { error: Failure } | undefined;

/** Records the start of an attempt. Its timer is the earlier of `wakeAt` and the step's timeout. */
export type RecordStart = (data: Omit<Attempt, "attempt">, wakeAt?: number) => void;

export type Evaluated<Value> = { value: Value } | { error: Failure };

/** One decision in the making: what has been recorded so far, and the state that this leads to. */
export class Turn {
  readonly state: State;
  readonly circumstances: Circumstances;
  readonly entries: Entry[] = [];
  readonly effects: Effect[] = [];
  readonly agenda = new Agenda();
  /** Whose doing the next entries are. What follows from them is the engine's. */
  actor: string;
  readonly #program: Program;

  constructor(program: Program, state: State, circumstances: Circumstances, actor: string) {
    this.#program = program;
    this.state = state.fork();
    this.circumstances = circumstances;
    this.actor = actor;
  }

  get now(): number {
    return this.circumstances.now;
  }

  get graph(): Graph {
    return this.#program(this.state.control.added);
  }

  /** Of attempts, and of passes. Compensations and the handler get as much again, so that the limit cannot stop them. */
  get allowance(): number {
    return this.circumstances.maxAttempts * (this.state.control.unwinding ? 2 : 1);
  }

  /** An id that is new, because the next entry's `seq` is. It leads back to the execution with no look-up. */
  get nextId(): string {
    return `${this.state.execution.id}.${this.state.execution.seq + 1}`;
  }

  record(fact: Fact): void {
    const entry = { seq: this.state.execution.seq + 1, time: this.now, actor: this.actor, ...fact };
    apply(this.state, entry);
    this.entries.push(entry);
  }

  step(id: string): Step {
    return this.state.steps.get(id) ?? pendingStep(id);
  }

  branch(key: string): Branch {
    const branch = this.state.branches.get(key);
    if (!branch) throw new Error(`There is no branch "${key}"`);
    return branch;
  }

  list(key: string): StepList {
    return listOf(this.graph, this.state, this.branch(key));
  }

  /** For a step that is known to exist. */
  place(stepId: string): Place {
    const place = findPlace(this.graph, this.state, stepId);
    if (!place) throw new Error(`The definition has no step "${stepId}"`);
    return place;
  }

  /** `what` names the value in an error. */
  evaluate<Value extends Json>(
    computed: Computed<Value>,
    branch: string,
    what: string,
    { limit = "result", locals }: { limit?: "input" | "result"; locals?: JsonObject } = {},
  ): Evaluated<Value> {
    const { env, limits, escalationChannel = null, publicUrl = null } = this.circumstances;
    try {
      const scope = scopeFor(computed.references, this.graph, this.state, branch, {
        env,
        escalationChannel,
        publicUrl,
      });
      const value = computed.evaluate(Object.assign(scope, locals));
      const excess = oversize(value, limits[limit]);
      return excess ? { error: failure("LIMIT_EXCEEDED", `${what} ${excess}`) } : { value };
    } catch (error) {
      if (error instanceof FailureError) return { error: error.failure };
      return { error: failure("EXPRESSION_FAILED", `${what} cannot be computed: ${describeThrown(error)}`) };
    }
  }
}
