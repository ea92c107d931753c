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
import { apply } from "./fold.ts";
import type { Computed, Graph, StepNode } from "./graph.ts";
import type { Entry, Fact } from "./history.ts";
import { scopeFor } from "./scope.ts";
import type { State, Step } from "./state.ts";

/** Everything that a decision may depend on besides the state and the input. */
export interface Circumstances {
  now: number;
  /** The allowed environment variables. */
  env: JsonObject;
  limits: Record<"input" | "result", SizeLimits>;
  maxAttempts: number;
  reaskAfterMs: number;
}

/** A message that the decision owes to an executor. */
export type Effect =
  | {
      type: "send";
      action: string;
      commandId: string;
      step: Step;
      timeoutMs?: number;
      atMostOnce: boolean;
      again: boolean;
    }
  | { type: "stop"; action: string; commandId: string; runId: string | null; reason: string };

export type Evaluated<Value> = { value: Value } | { error: Failure };

/** One decision in the making: what has been recorded so far, and the state that this leads to. */
export class Turn {
  readonly graph: Graph;
  readonly state: State;
  readonly circumstances: Circumstances;
  readonly entries: Entry[] = [];
  readonly effects: Effect[] = [];
  /** Steps whose needs are met. A queue, not recursion, so that a long chain of `set` steps fits the stack. */
  readonly ready: StepNode[] = [];
  readonly #actor: string;

  constructor(graph: Graph, state: State, circumstances: Circumstances, actor: string) {
    this.graph = graph;
    this.state = state.fork();
    this.circumstances = circumstances;
    this.#actor = actor;
  }

  get now(): number {
    return this.circumstances.now;
  }

  /** The first entry is the input's own doing. The rest follow from it, and are the engine's. */
  record(fact: Fact, actor = this.entries.length === 0 ? this.#actor : "engine"): void {
    const entry = { ...fact, seq: this.state.execution.seq + 1, time: this.now, actor };
    apply(this.state, entry);
    this.entries.push(entry);
  }

  evaluate<Value extends Json>(
    computed: Computed<Value>,
    what: string,
    kind: "input" | "result" = "result",
  ): Evaluated<Value> {
    const { env, limits } = this.circumstances;
    try {
      const value = computed.evaluate(scopeFor(computed.references, this.graph, this.state, env));
      const excess = oversize(value, limits[kind]);
      return excess ? { error: failure("LIMIT_EXCEEDED", `${what} ${excess}`) } : { value };
    } catch (error) {
      if (error instanceof FailureError) return { error: error.failure };
      return { error: failure("EXPRESSION_FAILED", `${what} cannot be computed: ${describeThrown(error)}`) };
    }
  }
}
