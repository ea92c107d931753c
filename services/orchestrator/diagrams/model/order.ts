import { layersOf } from "../../definitions/layers.ts";
import type { StepNode } from "../../engine/graph.ts";
import { hasEnded, type State } from "../../engine/state.ts";

/** How the steps of one list follow one another. */
export interface Order {
  /** The length of the longest chain of steps before this one. */
  rank(step: StepNode): number;
  /** For each group of steps, the earlier groups that it waits for. The groups are in order of rank. */
  needs(groups: StepNode[][]): number[][];
}

export function orderByNeeds(steps: StepNode[]): Order {
  const layers = layersOf(steps, ({ needs }) => needs);
  const ranks = new Map(layers.flatMap((layer, rank) => layer.map((step) => [step, rank] as const)));
  return {
    rank: (step) => ranks.get(step) ?? 0,
    needs(groups) {
      const groupOf = new Map(groups.flatMap((group, index) => group.map((step) => [step, index] as const)));
      const needs = groups.map((group, index) => {
        const all = group.flatMap((step) => step.needs.map((need) => groupOf.get(need) ?? index));
        return [...new Set(all)].filter((need) => need < index);
      });
      // A few needs are drawn as they were written. Many are legible only without those that others imply.
      return needs.flat().length > 2 * groups.length ? withoutImplied(needs) : needs;
    },
  };
}

/** A function names no needs, so a step follows those that had ended, by the history, when it began. */
export function orderByHistory(steps: StepNode[], state: State): Order {
  const spans = new Map<string, { began: number; ended: number }>();
  for (let change = state.control.code?.changes; change; change = change.earlier) {
    const { stepId, seq } = change;
    const step = state.steps.get(stepId);
    const isOver = step && hasEnded(step) && step.status !== "cancelled";
    spans.set(stepId, { began: seq, ended: spans.get(stepId)?.ended ?? (isOver ? seq : Infinity) });
  }
  const began = ({ name }: StepNode): number => spans.get(name)?.began ?? Number.MAX_SAFE_INTEGER;
  const ended = ({ name }: StepNode): number => spans.get(name)?.ended ?? Infinity;

  const ranks = new Map<StepNode, number>();
  const moments = steps.flatMap((step) => [
    { step, seq: began(step), begins: true },
    { step, seq: ended(step), begins: false },
  ]);
  let depth = 0;
  for (const { step, begins } of moments.sort((a, b) => a.seq - b.seq || 0)) {
    if (begins) ranks.set(step, depth);
    else depth = Math.max(depth, (ranks.get(step) ?? 0) + 1);
  }
  return {
    rank: (step) => ranks.get(step) ?? 0,
    needs(groups) {
      const firstEnds = groups.map((group) =>
        group.reduce((seq, step) => Math.min(seq, ended(step)), Infinity),
      );
      const needs = groups.map((group, index) => {
        const lastStart = group.reduce((seq, step) => Math.max(seq, began(step)), 0);
        return firstEnds.slice(0, index).flatMap((end, earlier) => (end < lastStart ? [earlier] : []));
      });
      return withoutImplied(needs);
    },
  };
}

/** The transitive reduction. `before` holds each group's ancestors as bits. */
function withoutImplied(needs: number[][]): number[][] {
  const before: bigint[] = [];
  return needs.map((own) => {
    const implied = own.reduce((bits, need) => bits | (before[need] ?? 0n), 0n);
    before.push(own.reduce((bits, need) => bits | (1n << BigInt(need)), implied));
    return own.filter((need) => ((implied >> BigInt(need)) & 1n) === 0n);
  });
}
