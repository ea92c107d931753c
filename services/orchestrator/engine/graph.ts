import type { Json, JsonObject } from "@waybill/protocol";
import type { Reference } from "@waybill/runtime";

/** A compiled value, and what it reads, so that only that much of the scope is built. */
export interface Computed<Value = Json> {
  references: Reference[];
  evaluate(scope: JsonObject): Value;
}

export interface RetryPolicy {
  max: number;
  backoff: "constant" | "linear" | "exponential";
  delayMs: number;
  maxDelayMs: number;
}

export type Work =
  | { kind: "action"; action: string; input: Computed; atMostOnce: boolean }
  | { kind: "set"; value: Computed }
  | { kind: "sleep"; until: Computed };

export interface StepNode {
  id: string;
  /** Its place in its list, from 0. */
  position: number;
  /** Whether it waits for every step above it, as it does until a list uses `needs`. */
  followsAll: boolean;
  work: Work;
  needs: StepNode[];
  /** The steps that need this one. */
  dependents: StepNode[];
  condition: Computed<boolean> | undefined;
  timeoutMs: number | undefined;
  retry: RetryPolicy | undefined;
}

/** What the engine runs. Every kind of workflow file compiles to this. */
export interface Graph {
  /** In the order of the file. */
  steps: Map<string, StepNode>;
  /** The steps that need nothing. */
  roots: StepNode[];
  output: Computed;
}
