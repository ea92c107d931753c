import { type Flow, isSingleFile, isTerminal, type Jump, type Node } from "../model/model.ts";
import { columns } from "../text.ts";
import { arrange, type Slot } from "./rows.ts";
import { type Arrow, type Block, type NodeBlock, type Point, type Scene, tracksFor } from "./scene.ts";

/** From a border to the text or the boxes inside it. */
export const INSET = 2;
const ASIDE_GAP = 5;

/** What stands at the right of a node's name. */
export function badgeOf({ status, kind }: Node): string {
  return kind === "branch" || (kind === "end" && status === "pending") ? "" : (status ?? "");
}

export function layOut(flow: Flow): Scene {
  const { left, right, height, place } = flowBlock(flow);
  const scene: Scene = { width: left + right + 1, height, boxes: [], arrows: [] };
  place(left, 0, scene);
  return scene;
}

function textWidth(node: Node): number {
  const badge = badgeOf(node);
  const heading = columns(node.name) + (badge ? badge.length + 2 : 0);
  return Math.max(heading, ...node.lines.map(({ text }) => columns(text)));
}

function nodeBlock(node: Node, leastWidth = 0): NodeBlock {
  const inner = node.inner && flowBlock(node.inner);
  const content = Math.max(leastWidth, textWidth(node), inner ? inner.left + inner.right + 1 : 0);
  const half = Math.floor(content / 2) + INSET;
  const heading = 2 + node.lines.length;
  const boxHeight = heading + (inner?.height ?? 0) + 1;
  const asides = node.asides.map((aside) => ({ aside, block: nodeBlock(aside) }));
  return {
    left: half,
    right: half + Math.max(0, ...asides.map(({ block }) => ASIDE_GAP + block.left + block.right)),
    height: Math.max(
      boxHeight,
      asides.reduce((total, { block }) => total + block.height, 0),
    ),
    boxHeight,
    place(axis, top, marks) {
      marks.boxes.push({ node, x: axis - half, y: top, width: 2 * half + 1, height: boxHeight });
      inner?.place(axis + Math.trunc((inner.left - inner.right) / 2), top + heading, marks);
      const side = axis + half;
      let y = top;
      for (const { aside, block } of asides) {
        block.place(side + ASIDE_GAP + block.left, y, marks);
        const points = dogleg([side, top + 1], side + 2, [side + ASIDE_GAP, y + 1]);
        marks.arrows.push({ kind: "aside", from: node, to: aside, points });
        y += block.height;
      }
    },
  };
}

function flowBlock(flow: Flow): Block {
  // Steps in single file look tidier at one width.
  const isPlain = (node: Node): boolean => !node.inner && !isTerminal(node);
  const common = isSingleFile(flow) ? Math.max(12, ...flow.nodes.filter(isPlain).map(textWidth)) : 12;
  const { slots, height, route } = arrange(flow, (node) => nodeBlock(node, isTerminal(node) ? 0 : common));
  const margin = slots.reduce((least, { x, block }) => Math.min(least, x - (block?.left ?? 0)), 0);
  const arrows: Arrow[] = [
    ...flow.edges
      .filter(({ hidden }) => !hidden)
      .map((edge): Arrow => ({ kind: "next", from: edge.from, to: edge.to, points: descent(route(edge)) })),
    ...jumpArrows(flow.jumps, slots, margin),
  ];
  return {
    left: -arrows.reduce((least, { points }) => Math.min(least, points[1]?.[0] ?? 0), margin),
    right: slots.reduce((most, { x, block }) => Math.max(most, x + (block?.right ?? 0)), 0),
    height,
    place(axis, top, marks) {
      for (const { block, x, y } of slots) block?.place(axis + x, top + y, marks);
      for (const arrow of arrows)
        marks.arrows.push({ ...arrow, points: arrow.points.map(([x, y]) => [axis + x, top + y]) });
    },
  };
}

function descent(route: Slot[]): Point[] {
  return route.flatMap((slot, index): Point[] => {
    const before = route[index - 1];
    if (!before) return [[slot.x, slot.y + (slot.block?.boxHeight ?? 1) - 1]];
    const points: Point[] = [];
    if (before.x !== slot.x) points.push([before.x, before.turn], [slot.x, before.turn]);
    if (slot.block) points.push([slot.x, slot.y]);
    return points;
  });
}

/** A jump leaves beside the line that tells of it, runs along the left margin, and arrives beside a name. */
function jumpArrows(jumps: Jump[], slots: Slot[], margin: number): Arrow[] {
  const beside = (node: Node, row: (boxHeight: number) => number): Point => {
    const { x = 0, y = 0, block } = slots.find((slot) => slot.node === node && slot.block) ?? {};
    return [x - (block?.left ?? 0), y + row(block?.boxHeight ?? 0)];
  };
  const ways = jumps.map((jump) => {
    const line = jump.from.lines.findIndex((candidate) => candidate.jump === jump.kind);
    const exit = beside(jump.from, (boxHeight) => (line === -1 ? boxHeight - 2 : line + 2));
    return { jump, exit, entry: beside(jump.to, () => 1) };
  });
  return [...tracksFor(ways, ({ exit, entry }) => [exit[1], entry[1]])].map(([way, track]) => ({
    ...way.jump,
    points: dogleg(way.exit, margin - 3 - 2 * track, way.entry),
  }));
}

function dogleg(from: Point, x: number, to: Point): Point[] {
  return from[1] === to[1] ? [from, to] : [from, [x, from[1]], [x, to[1]], to];
}
