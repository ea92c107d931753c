import type { HistoryEntry } from "@waybill/orchestrator";
import { asText, excerpt, formatDuration, isJsonObject } from "@waybill/protocol";
import { printable } from "./output.ts";

const BOOKKEEPING = new Set([
  ...["step.reasked", "step.compensable", "signal.taken"],
  ...["step.declared", "step.ready", "worker.claimed", "worker.released"],
]);

/** Leaves out the engine's bookkeeping, which the steps around it make plain. */
export function isWorthShowing({ type }: HistoryEntry): boolean {
  return !type.startsWith("branch.") && !BOOKKEEPING.has(type);
}

/** One line for a history entry, with its time counted from `startedAt`. `prefix` marks a child's. */
export function timelineLine(entry: HistoryEntry, startedAt: string, prefix = ""): string {
  const seconds = ((Date.parse(entry.time) - Date.parse(startedAt)) / 1000).toFixed(3);
  const [subject = "", verb = ""] = entry.type.split(".");
  const who = prefix + (entry.stepId ?? `[${subject}]`);
  const what = entry.stepId && subject !== "step" ? `${subject} ${verb}` : verb;
  return printable(
    `${seconds.padStart(8)}s  ${who.padEnd(24)} ${what.padEnd(10)} ${detailOf(entry)}`.replaceAll("\n", " "),
  ).trimEnd();
}

function detailOf({ type, time, data }: HistoryEntry): string {
  const text = (key: string): string => excerpt(asText(data[key] ?? ""));
  const error = isJsonObject(data.error)
    ? `${asText(data.error.code ?? "")}: ${excerpt(asText(data.error.message ?? ""))}`
    : "";
  const list = (...parts: unknown[]): string => parts.filter(Boolean).join(", ");
  switch (type) {
    case "execution.started":
      return `${text("workflow")} version ${text("version")}, id ${text("id")}`;
    case "step.started":
      return list(
        text("action") || text("workflow"),
        data.signal && `signal ${text("signal")}`,
        data.until && `until ${text("until")}`,
        data.attempt !== 1 && `attempt ${text("attempt")}`,
      );
    case "step.accepted":
      return `run ${text("runId")}`;
    case "step.declared":
      return list(text("kind"), text("action") || text("workflow") || text("signal") || text("until"));
    case "step.ready":
      return "for a worker";
    case "worker.claimed":
      return `by ${text("name")}`;
    case "worker.lost":
      return `${text("name")} went silent, so another worker takes over`;
    case "function.ready":
      return "to run again from the top";
    case "function.retrying":
    case "step.retrying":
      return `in ${formatDuration(Date.parse(text("wakeAt")) - Date.parse(time))}, after ${error}`;
    case "task.resolved":
      return list(`${text("choice")} by ${text("decidedBy")}`.trim(), text("reason"));
    default:
      return error || text("title") || text("reason") || text("name") || text("branch");
  }
}
