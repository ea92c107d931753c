import { badgeOf, INSET, layOut } from "../layout/layout.ts";
import type { Arrow, Box, Point } from "../layout/scene.ts";
import { type Diagram, isTerminal } from "../model/model.ts";
import { columns } from "../text.ts";
import { ARROW_COLOURS, coloursOf, isDashed, LINE_COLOURS, TEXT } from "./palette.ts";

// Pages inline this under a strict CSP, several at a time: so no styles, scripts, ids or references.

export const FONT = "DejaVu Sans Mono";
const FONTS = `ui-monospace, Menlo, Consolas, '${FONT}', monospace`;
/** A character of these fonts is at most 0.61 of its size wide. */
const CELL = { width: 7.5, height: 18 };
const FONT_SIZE = 12;
const MARGIN = 24;
const BEND = 7;
const HEAD = 7;

type Attributes = Record<string, string | number | undefined>;

export interface Picture {
  svg: string;
  width: number;
  height: number;
}

export function toSvg({ title, subtitle, flow }: Diagram): Picture {
  const scene = layOut(flow);
  const live = scene.boxes.some(({ node }) => node.status);
  const drawing = (scene.width - 1) * CELL.width;
  const caption = Math.max(columns(title) * 8.6, columns(subtitle ?? "") * 6.8);
  const width = Math.ceil(Math.max(drawing, caption) + 2 * MARGIN);
  const top = subtitle ? 72 : 56;
  const height = top + (scene.height - 1) * CELL.height + MARGIN;
  const parts = [
    element("title", {}, escaped(title)),
    element("rect", { class: "background", width, height, fill: "#ffffff" }),
    text(title, { class: "caption", x: MARGIN, y: 34, fill: TEXT, "font-size": 14, "font-weight": "bold" }),
    subtitle &&
      text(subtitle, { class: "subcaption", x: MARGIN, y: 52, fill: LINE_COLOURS.note, "font-size": 11 }),
    element(
      "g",
      { transform: `translate(${Math.round((width - drawing) / 2)} ${top})` },
      [...scene.boxes.map((box) => drawBox(box, live)), ...scene.arrows.map(drawArrow)].join("\n"),
    ),
  ];
  const root = {
    xmlns: "http://www.w3.org/2000/svg",
    class: "diagram",
    viewBox: `0 0 ${width} ${height}`,
    width,
    height,
    "font-family": FONTS,
    "font-size": FONT_SIZE,
  };
  return { svg: `${element("svg", root, parts.filter(Boolean).join("\n"))}\n`, width, height };
}

function drawBox({ node, ...cells }: Box, live: boolean): string {
  const { fill, wash, stroke, ink } = coloursOf(node, live);
  const [x, y] = pixels([cells.x, cells.y]);
  const [width, height] = pixels([cells.width - 1, cells.height - 1]);
  const padding = (INSET - 0.5) * CELL.width;
  const baseline = (row: number): number => y + (row + 1) * CELL.height + 4;
  const isFaint = node.status === "skipped" || node.kind === "branch" || (live && !node.status);
  const badge = badgeOf(node);
  const isCentred = isTerminal(node) && !badge;
  const parts = [
    element("title", {}, escaped(node.tooltip)),
    element("rect", {
      class: "shape",
      x,
      y,
      width,
      height,
      rx: isTerminal(node) ? CELL.height : 8,
      fill: node.inner ? wash : fill,
      stroke,
      "stroke-width": node.inner ? 1 : 1.25,
      "stroke-dasharray": isDashed(node) ? "5 3" : undefined,
    }),
    text(node.name, {
      class: "name",
      x: isCentred ? x + width / 2 : x + padding,
      y: baseline(0),
      fill: isFaint ? ink : TEXT,
      "font-weight": "bold",
      "text-anchor": isCentred ? "middle" : undefined,
    }),
    badge &&
      text(badge, {
        class: "badge",
        x: x + width - padding,
        y: baseline(0),
        fill: ink,
        "font-size": 11,
        "text-anchor": "end",
      }),
    ...node.lines.map((line, index) =>
      text(line.text, {
        class: `line ${line.role}`,
        x: x + padding,
        y: baseline(index + 1),
        fill: isFaint ? ink : LINE_COLOURS[line.role],
      }),
    ),
  ];
  const classes = [
    node.inner ? "group" : "node",
    `kind-${node.kind}`,
    node.status && `status-${node.status}`,
  ];
  return element("g", { class: classes.filter(Boolean).join(" "), "data-step": node.step }, parts.join(""));
}

function drawArrow({ kind, from, to, points: cells }: Arrow): string {
  const points = cells.map(pixels);
  const tip = points.pop() ?? [0, 0];
  const base = toward(tip, points.at(-1) ?? tip, HEAD);
  points.push(base);
  const path = points.map((point, index) => {
    const [before, after] = [points[index - 1], points[index + 1]];
    if (!before || !after) return `${before ? "L" : "M"}${point}`;
    return `L${toward(point, before, BEND)} Q${point} ${toward(point, after, BEND)}`;
  });
  const [dx, dy] = [(tip[1] - base[1]) / 2, (tip[0] - base[0]) / 2];
  const colour = ARROW_COLOURS[kind];
  const parts = [
    element("path", {
      d: path.join(" "),
      fill: "none",
      stroke: colour,
      "stroke-width": 1.25,
      "stroke-dasharray": kind === "next" || kind === "repeat" ? undefined : "4 3",
    }),
    element("polygon", {
      points: `${tip} ${base[0] + dx},${base[1] + dy} ${base[0] - dx},${base[1] - dy}`,
      fill: colour,
    }),
  ];
  return element(
    "g",
    { class: `edge edge-${kind}`, "data-from": from.step, "data-to": to.step },
    parts.join(""),
  );
}

function pixels([x, y]: Point): Point {
  return [x * CELL.width, y * CELL.height];
}

/** Goes half of the way at most, so that two bends never overlap. */
function toward([x, y]: Point, [toX, toY]: Point, distance: number): Point {
  const part = (gap: number): number => Math.sign(gap) * Math.min(distance, Math.abs(gap) / 2);
  return [x + part(toX - x), y + part(toY - y)];
}

function text(content: string, attributes: Attributes): string {
  return element("text", attributes, escaped(content));
}

function element(name: string, attributes: Attributes, markup?: string): string {
  const written = Object.entries(attributes)
    .map(([key, value]) => (value === undefined ? "" : ` ${key}="${escaped(String(value))}"`))
    .join("");
  return markup === undefined ? `<${name}${written}/>` : `<${name}${written}>${markup}</${name}>`;
}

function escaped(content: string): string {
  return content.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
