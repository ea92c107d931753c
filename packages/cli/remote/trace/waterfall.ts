import type { Timeline, TimelineItem } from "@waybill/protocol";
import { printable } from "../../output.ts";
import { roughly } from "./durations.ts";

const STATUS_COLUMNS = 9;
const TIME_COLUMNS = 7;
const LEAST_BAR_COLUMNS = 10;
const COLOURS: Record<TimelineItem["tone"], number> = { ok: 32, failed: 31, active: 33, neutral: 2 };

export interface WaterfallOptions {
  columns: number;
  colour: boolean;
  /** Also the items that only say that nothing went wrong. */
  all: boolean;
  /** Where the bars of unfinished items end. */
  now: number;
}

/** A row for each item: what it is, its status, when it began, how long it took, and a bar. */
export function drawWaterfall(timeline: Timeline, { columns, colour, all, now }: WaterfallOptions): string {
  const items = all ? timeline.items : withoutRoutine(timeline.items);
  if (items.length === 0) return "Nothing to show.";
  const startOf = ({ startedAt }: TimelineItem): number => Date.parse(startedAt);
  const endOf = (item: TimelineItem): number =>
    item.endedAt ? Date.parse(item.endedAt) : Math.max(now, startOf(item));
  const origin = items.reduce((first, item) => Math.min(first, startOf(item)), Infinity);
  const length = items.reduce((last, item) => Math.max(last, endOf(item) - origin), 1);

  const widest = items.reduce((most, item) => Math.max(most, labelOf(item).length), 0);
  const labelColumns = Math.min(widest, Math.floor(columns / 2));
  const barColumns = Math.max(
    LEAST_BAR_COLUMNS,
    columns - labelColumns - STATUS_COLUMNS - 2 * TIME_COLUMNS - 7,
  );
  const columnOf = (time: number): number =>
    Math.min(Math.floor(((time - origin) / length) * barColumns), barColumns - 1);
  const paint = ({ tone }: TimelineItem, text: string): string =>
    colour ? `\x1b[${COLOURS[tone]}m${text}\x1b[0m` : text;

  const subject = timeline.correlationId === null ? "A trace" : `Correlation ${timeline.correlationId}`;
  const lines = [
    oneLine(`${subject} of tenant ${timeline.tenant}, from ${new Date(origin).toISOString()}`),
    "",
  ];
  let lastError: string | null = null;
  for (const item of items) {
    const [start, end] = [startOf(item), endOf(item)];
    const instant = item.endedAt !== null && start === end;
    const bar = instant ? "◆" : (item.endedAt ? "█" : "░").repeat(columnOf(end) - columnOf(start) + 1);
    const cells = [
      fitted(labelOf(item), labelColumns),
      paint(item, fitted(oneLine(item.status), STATUS_COLUMNS)),
      `+${roughly(start - origin)}`.padStart(TIME_COLUMNS),
      (instant ? "" : roughly(end - start)).padStart(TIME_COLUMNS),
      `│${" ".repeat(columnOf(start))}${paint(item, bar)}`,
    ];
    lines.push(cells.join(" "));
    // A failure is repeated by everything that it passes through.
    if (item.error && item.error !== lastError)
      lines.push(
        paint({ ...item, tone: "failed" }, `${"  ".repeat(item.depth + 1)}↳ ${oneLine(item.error)}`),
      );
    lastError = item.error ?? lastError;
    if (item.kind === "delivery" && item.status === "dead")
      lines.push(`${"  ".repeat(item.depth + 1)}↳ waybill outbox redrive ${oneLine(item.deliveryId ?? "")}`);
  }
  return lines.join("\n");
}

/** Leaves out a run's outcome, which the run shows, and the only attempt of a delivery that went well. */
function withoutRoutine(items: TimelineItem[]): TimelineItem[] {
  return items.filter((item, index) => {
    if (item.kind === "completion") return item.status === "refused";
    if (item.kind !== "delivery-attempt" || item.tone !== "ok") return true;
    return [items[index - 1], items[index + 1]].some((other) => other?.parentId === item.parentId);
  });
}

function labelOf({ depth, kind, name }: TimelineItem): string {
  const unnamed = kind === "note" || kind === "delivery-attempt";
  return "  ".repeat(depth) + oneLine(unnamed ? name : `${kind} ${name}`);
}

function oneLine(text: string): string {
  return printable(text.replaceAll("\n", " "));
}

/** The end of a long label is kept too, because event types differ only there. */
function fitted(text: string, columns: number): string {
  if (text.length <= columns) return text.padEnd(columns);
  const tail = Math.floor(columns / 4);
  return `${text.slice(0, columns - tail - 1)}…${text.slice(-tail)}`;
}
