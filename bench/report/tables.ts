import { mapValues } from "../../protocol/index.ts";
import type { ProbeResult } from "../harness/probes.ts";
import type { SystemResult, WorkloadResult } from "../harness/rounds.ts";
import { number, table } from "./format.ts";
import type { Result } from "./report.ts";

export function formatResult(result: Result): string {
  const rounds = result.systems[0]?.rounds.length;
  const sample = rounds === 1 ? "one round" : `median of ${rounds}`;
  const sections = "columns" in result ? probeSections(result, sample) : workloadSections(result, sample);
  const legend = result.systems.map(({ name, description }) => `- ${name}: ${description}`).join("\n");
  return `\n${[...sections, legend].join("\n\n")}\n`;
}

function probeSections({ name, description, columns, systems }: ProbeResult, sample: string): string[] {
  const rows = systems.map(({ name, median }) => ({
    System: name,
    ...Object.fromEntries(
      Object.entries(columns).map(([key, { title, decimals }]) => [
        title,
        number(median[key] ?? Number.NaN, decimals),
      ]),
    ),
  }));
  return [`${name}: ${description}; ${sample}.`, table(rows)];
}

function workloadSections(result: WorkloadResult, sample: string): string[] {
  const { name, description, size, inFlight, systems } = result;
  return [
    `${name}: ${description}. ${number(size)} a round, ${inFlight} in flight, ${sample}.`,
    table(systems.map(row)),
    ...usageTable(systems),
  ];
}

function row({ name, median, ratios }: SystemResult): Record<string, string> {
  const comparisons = Object.entries(ratios).map(([base, ratio]) =>
    base === "ceiling" ? ["% of ceiling", number(ratio * 100, 1)] : [`× ${base}`, number(ratio, 2)],
  );
  return {
    System: name,
    "Per second": number(median.perSecond),
    ...Object.fromEntries(comparisons),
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
