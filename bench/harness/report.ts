import { statfsSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { mapValues } from "../../protocol/index.ts";
import type { Options } from "./options.ts";
import type { SystemResult, WorkloadResult } from "./rounds.ts";

const TMPFS = 0x01021994;

export interface Report {
  machine: string;
  options: Options;
  results: WorkloadResult[];
}

export function describeMachine(): string {
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${process.platform}, Node ${process.versions.node}`;
  return statfsSync(tmpdir()).type === TMPFS
    ? `${machine}. ${tmpdir()} is in memory, where fsync is free: point TMPDIR at a disk`
    : machine;
}

/** Markdown that also reads well on a terminal. */
export function formatReport({ machine, options, results }: Report): string {
  const sections = results.flatMap(({ name, description, size, inFlight, systems }) => [
    `${name}: ${description}. ${number(size)} a round, ${inFlight} in flight, median of ${options.rounds}.`,
    table(systems.map(row)),
    ...usageTable(systems),
    systems.map((system) => `- ${system.name}: ${system.description}`).join("\n"),
  ]);
  return ["", ...sections, `${machine}.`].join("\n\n").slice(1);
}

function row({ name, median, ratios }: SystemResult): Record<string, string> {
  return {
    System: name,
    "Per second": number(median.perSecond),
    ...Object.fromEntries(Object.entries(ratios).map(([base, ratio]) => [`× ${base}`, number(ratio, 2)])),
    "p50 ms": number(median.p50Ms, 1),
    "p99 ms": number(median.p99Ms, 1),
    "p50 alone ms": number(median.aloneP50Ms, 2),
    "Peak RSS MB": number(median.peakRssMb),
  };
}

function usageTable(systems: SystemResult[]): string[] {
  const rows = systems
    .filter(({ median }) => Object.keys(median.usage).length > 0)
    .map(({ name, median }) => ({
      "For each": name,
      ...mapValues(median.usage, (value) => number(value, value < 100 ? 2 : 0)),
    }));
  return rows.length > 0 ? [table(rows)] : [];
}

function number(value: number, decimals = 0): string {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return Number.isNaN(value) ? "n/a" : value.toLocaleString("en-US", digits);
}

function table(rows: Record<string, string>[]): string {
  const columns = Object.keys(rows[0] ?? {}).map((title, index) => {
    const cells = rows.map((cellsByTitle) => cellsByTitle[title] ?? "");
    const width = Math.max(title.length, ...cells.map((cell) => cell.length));
    return index === 0
      ? [title, "-".repeat(width), ...cells].map((cell) => cell.padEnd(width))
      : [title, ":".padStart(width, "-"), ...cells].map((cell) => cell.padStart(width));
  });
  const line = (_: unknown, index: number): string =>
    `| ${columns.map((cells) => cells[index]).join(" | ")} |`;
  return Array.from({ length: rows.length + 2 }, line).join("\n");
}
