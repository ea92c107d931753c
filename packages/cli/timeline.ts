import type { HistoryEntry } from "@waybill/orchestrator";
import { asText, excerpt, formatDuration, isJsonObject } from "@waybill/protocol";
import { printable } from "./output.ts";

/** One line for a history entry, with its time counted from `startedAt`. */
export function timelineLine(entry: HistoryEntry, startedAt: string): string {
  const seconds = ((Date.parse(entry.time) - Date.parse(startedAt)) / 1000).toFixed(3);
  const [subject = "", verb = ""] = entry.type.split(".");
  const line = `${seconds.padStart(8)}s  ${(entry.stepId ?? `[${subject}]`).padEnd(16)} ${verb.padEnd(10)} ${detailOf(entry)}`;
  return printable(line.replaceAll("\n", " ")).trimEnd();
}

function detailOf({ type, time, data }: HistoryEntry): string {
  const text = (key: string): string => asText(data[key] ?? "");
  const error = isJsonObject(data.error)
    ? `${asText(data.error.code ?? "")}: ${excerpt(asText(data.error.message ?? ""))}`
    : "";
  switch (type) {
    case "execution.started":
      return `${text("workflow")} version ${text("version")}, id ${text("id")}`;
    case "step.started":
      return [
        text("action"),
        data.until && `until ${text("until")}`,
        data.attempt !== 1 && `attempt ${text("attempt")}`,
      ]
        .filter(Boolean)
        .join(", ");
    case "step.accepted":
      return `run ${text("runId")}`;
    case "step.retrying":
      return `in ${formatDuration(Date.parse(text("wakeAt")) - Date.parse(time))}, after ${error}`;
    default:
      return error;
  }
}
