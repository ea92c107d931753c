import type { StepList, StepNode } from "../../engine/graph.ts";
import { isNotice } from "../../engine/links.ts";
import type { Order } from "./order.ts";

/** These bound the cost of laying out and drawing, whatever the size of the workflow. */
export const MAX_STEPS = 150;
export const MAX_ABREAST = 20;

/** What a step that holds others is sure to get, so that it does not show as an empty frame. */
const LEAST_SHARE = 8;

/** A step that is drawn, with how many steps may be drawn for it, or several that are only counted. */
export type Part = { steps: [StepNode]; budget: number } | { steps: StepNode[]; budget?: undefined };

const sizes = new WeakMap<StepList, number>();

export function sizeOfList(list: StepList): number {
  const size = sizes.get(list) ?? list.nodes.reduce((total, step) => total + sizeOf(step), 0);
  sizes.set(list, size);
  return size;
}

export function sizeOf({ lists }: StepNode): number {
  let size = 1;
  for (const [key, list] of lists) if (!isNotice({ list: key })) size += sizeOfList(list);
  return size;
}

/** Gives each item what it wants, or an equal part of what the more modest have left. */
export function share<Item>(items: Item[], wants: (item: Item) => number, budget: number): Map<Item, number> {
  const shares = new Map<Item, number>();
  let left = Math.max(0, budget);
  for (const item of items.toSorted((a, b) => wants(a) - wants(b))) {
    const given = Math.min(wants(item), Math.floor(left / (items.length - shares.size)));
    shares.set(item, given);
    left -= given;
  }
  return shares;
}

/**
 * A list's parts in order of rank. If not every step fits, those drawn are the nearest to the list's
 * two ends and to its `focus`, where something is happening or has gone wrong.
 */
export function abridge(steps: StepNode[], order: Order, focus: StepNode[], budget: number): Part[] {
  const ranks: StepNode[][] = [];
  for (const step of steps) {
    const rank = ranks[order.rank(step)] ?? [];
    ranks[order.rank(step)] = rank;
    rank.push(step);
  }
  const landmarks = [0, ranks.length - 1, ...focus.slice(0, 3).map(order.rank)];
  const distance = (rank: number): number => Math.min(...landmarks.map((mark) => Math.abs(mark - rank)));
  const nearest = ranks
    .map((members, rank) => ({ members, distance: distance(rank) }))
    .sort((a, b) => a.distance - b.distance);

  const chosen: StepNode[] = [];
  const abreast = new Map<number, number>();
  let left = budget;
  for (const step of new Set([...focus, ...nearest.flatMap(({ members }) => members)])) {
    if (left <= 0) break;
    const beside = abreast.get(order.rank(step)) ?? 0;
    if (beside === MAX_ABREAST) continue;
    abreast.set(order.rank(step), beside + 1);
    chosen.push(step);
    left -= Math.min(sizeOf(step), LEAST_SHARE);
  }
  return partsOf(ranks, share(chosen, sizeOf, budget));
}

function partsOf(ranks: StepNode[][], shares: Map<StepNode, number>): Part[] {
  const parts: Part[] = [];
  /** The steps of the ranks just passed, if none of them is drawn. */
  let gap: StepNode[] | undefined;
  for (const members of ranks) {
    const drawn = members.filter((step) => shares.has(step));
    for (const step of drawn) parts.push({ steps: [step], budget: shares.get(step) ?? 0 });
    const counted = members.filter((step) => !shares.has(step));
    if (drawn.length === 0 && gap) for (const step of counted) gap.push(step);
    else {
      if (counted.length > 0) parts.push({ steps: counted });
      gap = drawn.length === 0 ? counted : undefined;
    }
  }
  return parts;
}
