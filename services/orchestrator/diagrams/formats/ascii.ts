import { badgeOf, INSET, layOut } from "../layout/layout.ts";
import type { Arrow, Box, Point } from "../layout/scene.ts";
import { type Diagram, isTerminal } from "../model/model.ts";
import { columns } from "../text.ts";

const [UP, RIGHT, DOWN, LEFT] = [1, 2, 4, 8];
/** By the sum of the directions in which strokes leave a cell. */
const STROKES = " │─└││┌├─┘─┴┐┤┬┼";
/** Set where an arrow turns. Elsewhere, lines that meet only cross. */
const JOINT = 16;

/** Rows are sparse, since a wide diagram is mostly blank. */
interface Canvas {
  strokes: number[][];
  /** These cover strokes. The cells that a wide text runs into hold "". */
  texts: string[][];
}

export function toAscii({ title, subtitle, flow }: Diagram): string {
  const { boxes, arrows, height } = layOut(flow);
  const canvas: Canvas = {
    strokes: Array.from({ length: height }, () => []),
    texts: Array.from({ length: height }, () => []),
  };
  for (const box of boxes) drawBox(canvas, box);
  for (const arrow of arrows) drawArrow(canvas, arrow);
  const rows = canvas.strokes.map((strokes, y) => {
    const texts = canvas.texts[y] ?? [];
    let row = "";
    for (let x = 0; x < Math.max(strokes.length, texts.length); x++)
      row += texts[x] ?? glyphOf(strokes[x] ?? 0);
    return row;
  });
  return [title, ...(subtitle ? [subtitle] : []), "", ...rows, ""].join("\n");
}

function glyphOf(strokes: number): string {
  return strokes === UP + RIGHT + DOWN + LEFT ? "│" : STROKES.charAt(strokes % JOINT);
}

function drawBox(canvas: Canvas, { node, x, y, width, height }: Box): void {
  const [right, bottom] = [x + width - 1, y + height - 1];
  const corners: Point[] = [
    [x, y],
    [right, y],
    [right, bottom],
    [x, bottom],
  ];
  trace(canvas, [...corners, [x, y]]);
  if (isTerminal(node))
    for (const [index, corner] of corners.entries()) write(canvas, corner, "╭╮╯╰".charAt(index));
  write(canvas, [x + INSET, y + 1], node.name);
  const badge = badgeOf(node);
  if (badge) write(canvas, [right - INSET + 1 - badge.length, y + 1], badge.toUpperCase());
  for (const [index, { text }] of node.lines.entries()) write(canvas, [x + INSET, y + 2 + index], text);
}

/** Its head is in the cell before its target's border. */
function drawArrow(canvas: Canvas, { points }: Arrow): void {
  const [[fromX, fromY] = [0, 0], [x, y] = [0, 0]] = points.slice(-2);
  const head: Point = [x - Math.sign(x - fromX), y - Math.sign(y - fromY)];
  trace(canvas, [...points.slice(0, -1), head]);
  write(canvas, head, x === fromX ? "▼" : "►");
}

function trace({ strokes }: Canvas, points: Point[]): void {
  const mark = (x: number, y: number, bits: number): void => {
    const row = strokes[y] ?? [];
    row[x] = (row[x] ?? 0) | bits;
  };
  let [x, y] = points[0] ?? [0, 0];
  for (const [toX, toY] of points.slice(1)) {
    const [dx, dy] = [Math.sign(toX - x), Math.sign(toY - y)];
    const [out, back] = dx > 0 ? [RIGHT, LEFT] : dx < 0 ? [LEFT, RIGHT] : dy > 0 ? [DOWN, UP] : [UP, DOWN];
    mark(x, y, JOINT);
    for (let left = Math.abs(toX - x) + Math.abs(toY - y); left > 0; left--) {
      mark(x, y, out);
      x += dx;
      y += dy;
      mark(x, y, back);
    }
  }
}

function write({ texts }: Canvas, [x, y]: Point, text: string): void {
  const row = texts[y] ?? [];
  for (let cell = columns(text) - 1; cell >= 0; cell--) row[x + cell] = cell === 0 ? text : "";
}
