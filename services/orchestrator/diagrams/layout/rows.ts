import type { Edge, Flow, Node } from "../model/model.ts";
import { type NodeBlock, tracksFor } from "./scene.ts";

/** A node's place in a row, or that of the rail which carries a node's edges past the row. */
export interface Slot {
  node: Node;
  /** A rail has none. */
  block: NodeBlock | undefined;
  row: number;
  above: Slot[];
  below: Slot[];
  x: number;
  y: number;
  /** The y of the level stroke that leads to the slots below. */
  turn: number;
}

export interface Rows {
  slots: Slot[];
  height: number;
  /** The slots that an edge goes through, from its source to its target. */
  route(edge: Edge): Slot[];
}

const GAP = 3;

/** A layered drawing: each node one row below the lowest that it waits for, and as near to under them as it can be. */
export function arrange({ nodes, edges }: Flow, measure: (node: Node) => NodeBlock): Rows {
  const rows: Slot[][] = [];
  /** For each node, its own slot and then its rail's. */
  const trails = new Map<Node, Slot[]>();
  const add = (node: Node, block: NodeBlock | undefined, above: Slot[]): Slot => {
    const slot: Slot = { node, block, row: (above[0]?.row ?? -1) + 1, above, below: [], x: 0, y: 0, turn: 0 };
    for (const parent of above) parent.below.push(slot);
    rows[slot.row] = [...(rows[slot.row] ?? []), slot];
    return slot;
  };
  const rowOf = (node: Node): number => trails.get(node)?.[0]?.row ?? 0;
  const reach = (node: Node, row: number): Slot[] => {
    const trail = trails.get(node) ?? [];
    while (rowOf(node) + trail.length <= row) trail.push(add(node, undefined, trail.slice(-1)));
    return trail.slice(0, row - rowOf(node) + 1);
  };
  for (const node of nodes) {
    const needs = edges.filter(({ to }) => to === node).map(({ from }) => from);
    const row = Math.max(...needs.map(rowOf));
    const above = needs.flatMap((need) => reach(need, row).slice(-1));
    trails.set(node, [add(node, measure(node), above)]);
  }

  for (const [index, row] of rows.entries()) spread(row, rows[index - 1] ?? []);
  return {
    slots: rows.flat(),
    height: stack(rows),
    route: ({ from, to }) => [...reach(from, rowOf(to) - 1), ...reach(to, rowOf(to))],
  };
}

/** Sets each x. Slots that would overlap form a cluster, which is centred on where its members want to be. */
function spread(row: Slot[], upper: Slot[]): void {
  const wanted = new Map(row.map((slot) => [slot, wantedBy(slot)]));
  row.sort((a, b) => (wanted.get(a) ?? 0) - (wanted.get(b) ?? 0));
  const room = (index: number): number =>
    index === 0 ? 0 : (row[index - 1]?.block?.right ?? 0) + GAP + (row[index]?.block?.left ?? 0);

  const clusters: { shift: number; size: number }[] = [];
  let packed = 0;
  for (const [index, slot] of row.entries()) {
    packed += room(index);
    slot.x = packed;
    let cluster = { shift: (wanted.get(slot) ?? 0) - packed, size: 1 };
    for (let last = clusters.at(-1); last && last.shift > cluster.shift; last = clusters.at(-1)) {
      const size = last.size + cluster.size;
      cluster = { shift: (last.shift * last.size + cluster.shift * cluster.size) / size, size };
      clusters.pop();
    }
    clusters.push(cluster);
  }

  const shifts = clusters.flatMap(({ shift, size }) => Array<number>(size).fill(Math.round(shift)));
  const overhead = new Map(upper.map((slot) => [slot.x, slot]));
  for (const [index, slot] of row.entries()) {
    const x = slot.x + (shifts[index] ?? 0);
    const straight = slot.above.find((parent) => Math.abs(parent.x - x) <= 2)?.x ?? x;
    slot.x = Math.max(straight, (row[index - 1]?.x ?? -Infinity) + room(index));
    while (misleads(overhead.get(slot.x), slot)) slot.x += 2;
  }
}

function wantedBy({ above }: Slot): number {
  const places = above.map(({ x }) => x);
  return places.length === 0 ? 0 : (Math.min(...places) + Math.max(...places)) / 2;
}

/** Whether a line down from one slot and the line into another, if they shared a column, would suggest an edge that is not there. */
function misleads(overhead: Slot | undefined, slot: Slot): boolean {
  if (!overhead || overhead.below.length === 0) return false;
  if (!slot.above.includes(overhead)) return true;
  return slot.above.some((parent) => overhead.below.some((child) => !parent.below.includes(child)));
}

/** Sets each y, and gives the whole height. Slots that lead to the same slots share their level stroke. */
function stack(rows: Slot[][]): number {
  let y = 0;
  for (const row of rows) {
    const bottom = y + Math.max(...row.map(({ block }) => block?.height ?? 0));
    const bundles = new Map<string, Slot[]>();
    for (const slot of row) {
      slot.y = y;
      slot.turn = bottom;
      const key = slot.below.map(({ x }) => x).join();
      if (key !== "") bundles.set(key, [...(bundles.get(key) ?? []), slot]);
    }
    const ends = (bundle: Slot[]): number[] => [...bundle, ...(bundle[0]?.below ?? [])].map(({ x }) => x);
    const bent = [...bundles.values()].filter((bundle) => new Set(ends(bundle)).size > 1);
    const tracks = tracksFor(bent, ends);
    for (const [bundle, track] of tracks) for (const slot of bundle) slot.turn += track;
    y = bottom + new Set(tracks.values()).size + 1;
  }
  return Math.max(0, y - 1);
}
