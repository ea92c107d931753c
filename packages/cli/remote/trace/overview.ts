import { formatDuration, type Overview, type OverviewSeries } from "@waybill/protocol";
import { table } from "../../output.ts";
import { roughly } from "./durations.ts";

const LEVELS = "▁▂▃▄▅▆▇█";
const SERIES = ["executions", "runs", "deliveries"] as const;

export function drawOverview(overview: Overview): string {
  const { tenant, from, bucketMs } = overview;
  const present = SERIES.flatMap((name): [string, OverviewSeries][] => {
    const series = overview[name];
    return series ? [[name, series]] : [];
  });
  const totals = present.map(([name, series]) => [
    name,
    ...[series.total, series.failed, series.timedOut, series.cancelled].map(String),
    ...[series.p50Ms, series.p95Ms, series.p99Ms].map((ms) => (ms === null ? "-" : roughly(ms))),
  ]);
  const charts = present.flatMap(([name, { buckets, failed, timedOut }]) => [
    [name, sparkline(buckets.map(({ total }) => total))],
    ...(failed + timedOut > 0
      ? [["  failing", sparkline(buckets.map((each) => each.failed + each.timedOut))]]
      : []),
  ]);
  return [
    `Tenant ${tenant} since ${from}, in steps of ${formatDuration(bucketMs)}`,
    table([["", "ENDED", "FAILED", "TIMED OUT", "CANCELLED", "P50", "P95", "P99"], ...totals]),
    table(charts),
    table(backlogs(overview)),
  ].join("\n\n");
}

function backlogs({ outbox, workers, breakers }: Overview): string[][] {
  const rows: string[][] = [];
  const longest = (ms: number): string => (ms > 0 ? ` (for up to ${roughly(ms)})` : "");
  if (outbox) rows.push(["outbox", `${outbox.pending} pending${longest(outbox.lagMs)}, ${outbox.dead} dead`]);
  if (workers) {
    const { connected, waiting, longestWaitMs } = workers;
    rows.push(["workers", `${connected} connected, ${waiting} executions waiting${longest(longestWaitMs)}`]);
  }
  if (breakers) rows.push(["breakers", `${breakers.length} open`]);
  return [...rows, ...(breakers ?? []).map(({ action, destination }) => ["", `${action} to ${destination}`])];
}

function sparkline(values: number[]): string {
  const most = Math.max(...values);
  return values
    .map((value) => (value === 0 ? "·" : LEVELS[Math.ceil((value / most) * LEVELS.length) - 1]))
    .join("");
}
