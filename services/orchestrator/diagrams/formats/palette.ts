import type { StepStatus } from "../../engine/state.ts";
import type { Arrow } from "../layout/scene.ts";
import type { Line, Node, NodeKind } from "../model/model.ts";

/** `wash` fills a group, under the `fill` of its nodes. `ink` is legible on both. */
export interface Colours {
  fill: string;
  wash: string;
  stroke: string;
  ink: string;
}

const GREY: Colours = { fill: "#ffffff", wash: "#f8fafc", stroke: "#94a3b8", ink: "#475569" };
const FAINT: Colours = { fill: "#f8fafc", wash: "#fcfdfe", stroke: "#cbd5e1", ink: "#64748b" };
const SLATE: Colours = { fill: "#e2e8f0", wash: "#f8fafc", stroke: "#64748b", ink: "#334155" };
const BLUE: Colours = { fill: "#dbeafe", wash: "#f5f9ff", stroke: "#3b82f6", ink: "#1d4ed8" };
const GREEN: Colours = { fill: "#dcfce7", wash: "#f6fef9", stroke: "#22a559", ink: "#166534" };
const AMBER: Colours = { fill: "#fef3c7", wash: "#fffdf4", stroke: "#d99a06", ink: "#92400e" };
const ORANGE: Colours = { fill: "#ffedd5", wash: "#fffaf5", stroke: "#ea7a1c", ink: "#9a3412" };
const RED: Colours = { fill: "#fee2e2", wash: "#fff8f8", stroke: "#e5484d", ink: "#b91c1c" };
const VIOLET: Colours = { fill: "#ede9fe", wash: "#faf8ff", stroke: "#8b5cf6", ink: "#6d28d9" };
const TEAL: Colours = { fill: "#d5f5f2", wash: "#f4fcfb", stroke: "#14a39a", ink: "#0f766e" };

export const TEXT = "#0f172a";

export const STATUS_COLOURS: Record<StepStatus, Colours> = {
  pending: GREY,
  running: BLUE,
  waiting: AMBER,
  paused: VIOLET,
  retrying: ORANGE,
  completed: GREEN,
  failed: RED,
  cancelled: SLATE,
  skipped: FAINT,
};

const KIND_COLOURS: Partial<Record<NodeKind, Colours>> = {
  action: BLUE,
  workflow: VIOLET,
  task: AMBER,
  signal: AMBER,
  sleep: AMBER,
  forEach: TEAL,
  while: TEAL,
  until: TEAL,
  parallel: VIOLET,
  race: VIOLET,
  switch: AMBER,
  fallback: RED,
  handler: RED,
  compensation: ORANGE,
  start: SLATE,
  end: SLATE,
};

export const ARROW_COLOURS: Record<Arrow["kind"], string> = {
  next: SLATE.stroke,
  aside: GREY.stroke,
  repeat: TEAL.stroke,
  success: GREEN.stroke,
  failure: RED.stroke,
  uncertain: AMBER.stroke,
};

export const LINE_COLOURS: Record<Line["role"], string> = {
  detail: SLATE.ink,
  condition: VIOLET.ink,
  note: GREY.ink,
  progress: TEXT,
  error: RED.ink,
};

/** In an execution, colour means status and nothing else. */
export function coloursOf({ kind, status }: Node, live: boolean): Colours {
  if (kind === "branch") return { ...FAINT, wash: GREY.fill };
  if (status) return STATUS_COLOURS[status];
  return live && kind !== "start" ? FAINT : (KIND_COLOURS[kind] ?? GREY);
}

export function isDashed({ kind, status }: Node): boolean {
  return status === "skipped" || ["fallback", "handler", "compensation", "more"].includes(kind);
}
