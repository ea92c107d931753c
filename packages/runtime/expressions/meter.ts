import type { ASTNode } from "@marcbachmann/cel-js";
import { LRUCache } from "lru-cache";
import { RE2JS } from "re2js";
import { childrenOf } from "./syntax.ts";
import { celMap } from "./values.ts";

/** One unit is about one operation. Counting them, not time, gives the same verdict on every machine. */
export const COST_LIMIT = 5_000_000;

const OVER_LIMIT = new Error(`it costs more than the limit of ${COST_LIMIT} operations`);
const COMPARISONS = new Set(["==", "!=", "in"]);
const MAX_PATTERN_LENGTH = 1000;

type Evaluate = (evaluator: Evaluator, node: ASTNode, context: unknown) => unknown;
interface Evaluator {
  run(node: ASTNode, context: unknown): unknown;
}

let remaining = 0;

export function spend(cost: number): void {
  remaining -= cost;
  if (remaining < 0) throw OVER_LIMIT;
}

/** Evaluation is synchronous, so one counter serves every expression. */
export function withBudget<Result>(evaluate: () => Result): Result {
  remaining = COST_LIMIT;
  try {
    const result = evaluate();
    // `||`, `&&` and `exists` swallow errors, this one too.
    spend(0);
    return result;
  } catch (error) {
    throw remaining < 0 ? OVER_LIMIT : error;
  }
}

/**
 * Makes every node of a parsed expression pay for its work. The library has no hook for this, so it
 * relies on each node's `evaluate` property, and the library's version is pinned.
 */
export function meter(node: ASTNode, compared = false): void {
  let inner = replacementFor(node) ?? (Reflect.get(node, "evaluate") as Evaluate);
  // Stepping into a value costs nothing for its size; whoever uses the value pays.
  const reads = node.op === "." || node.op === "[]" || node.op === ".?" || node.op === "[?]";
  const metered: Evaluate = (evaluator, self, context) => {
    spend(1);
    const value = inner.call(node, evaluator, self, context);
    if (compared) spend(weightOf(value));
    else if (typeof value === "string") spend(value.length >> 6);
    else if (Array.isArray(value) && !reads && node.op !== "id") spend(value.length);
    return value;
  };
  // A node replaces its own `evaluate` with a specialised one when it first runs.
  Object.defineProperty(node, "evaluate", {
    get: () => metered,
    set: (specialised: Evaluate) => {
      inner = specialised;
    },
  });
  const walksOperands = COMPARISONS.has(node.op) || (node.op === "rcall" && node.args[0] === "join");
  for (const child of childrenOf(node)) meter(child, walksOperands);
}

function replacementFor(node: ASTNode): Evaluate | undefined {
  if (node.op === "map") return buildMap;
  return node.op === "rcall" && node.args[0] === "matches" ? matchInLinearTime : undefined;
}

/** The library silently drops the keys `__proto__`, `constructor` and `prototype` from a map literal. */
const buildMap: Evaluate = (evaluator, node, context) => {
  const pairs = node.op === "map" ? node.args : [];
  return celMap(Object.fromEntries(pairs.map((pair) => pair.map((child) => evaluator.run(child, context)))));
};

const weights = new WeakMap<object, number>();

function weightOf(value: unknown): number {
  if (typeof value === "string") return 1 + (value.length >> 6);
  if (typeof value !== "object" || value === null) return 1;
  if (value instanceof Uint8Array) return 1 + (value.length >> 6);
  let weight = weights.get(value);
  if (weight === undefined) {
    weight = 1;
    for (const item of value instanceof Map ? value.values() : Object.values(value)) weight += weightOf(item);
    weights.set(value, weight);
  }
  return weight;
}

const patterns = new LRUCache<string, RE2JS>({ max: 100 });

/** CEL specifies RE2. The library uses JavaScript's regular expressions, which can take exponential time. */
const matchInLinearTime: Evaluate = (evaluator, node, context) => {
  const [text, pattern] = childrenOf(node).map((child) => evaluator.run(child, context));
  if (typeof text !== "string" || typeof pattern !== "string") throw new Error("matches() takes two strings");
  if (pattern.length > MAX_PATTERN_LENGTH) {
    throw new Error(`the pattern is longer than the limit of ${MAX_PATTERN_LENGTH} characters`);
  }
  const compiled = patterns.get(pattern) ?? RE2JS.compile(pattern);
  patterns.set(pattern, compiled);
  // Charged alike whether or not it was cached, so that the verdict does not depend on earlier work.
  spend(compiled.programSize() * (1 + (text.length >> 3)));
  return compiled.test(text);
};
