import type { JumpKind, Node } from "../model/model.ts";

// Places are cells of a character grid, so that text and images share one layout. Borders and lines run through cells.

export type Point = [x: number, y: number];

export interface Box {
  node: Node;
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Runs from one box's border to another's, in level and upright strokes. */
export interface Arrow {
  kind: "next" | "aside" | JumpKind;
  from: Node;
  to: Node;
  points: Point[];
}

export interface Marks {
  /** A group comes before what it holds. */
  boxes: Box[];
  arrows: Arrow[];
}

export interface Scene extends Marks {
  width: number;
  height: number;
}

/** Something measured but not yet placed. It reaches `left` and `right` cells from its axis. */
export interface Block {
  left: number;
  right: number;
  height: number;
  place(axis: number, top: number, marks: Marks): void;
}

/** A node with its asides. Its own box reaches `left` cells to both sides. */
export interface NodeBlock extends Block {
  boxHeight: number;
}

/** Gives each span the lowest track on which it touches no other. Short spans go first, so that they nest. */
export function tracksFor<Item>(items: Item[], ends: (item: Item) => number[]): Map<Item, number> {
  const spans = items.map((item) => ({ item, low: Math.min(...ends(item)), high: Math.max(...ends(item)) }));
  const tracks: (typeof spans)[] = [];
  const chosen = new Map<Item, number>();
  for (const span of spans.sort((a, b) => a.high - a.low - (b.high - b.low))) {
    const free = tracks.findIndex((track) =>
      track.every(({ low, high }) => high < span.low || span.high < low),
    );
    const track = free === -1 ? tracks.push([]) - 1 : free;
    tracks[track]?.push(span);
    chosen.set(span.item, track);
  }
  return chosen;
}
