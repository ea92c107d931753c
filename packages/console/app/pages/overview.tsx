import type { Overview } from "@waybill/client/generated";
import type { VNode } from "preact";
import { api } from "../lib/api.ts";
import { count, duration, plural } from "../lib/format.ts";
import { useQuery } from "../lib/query.ts";
import { href, param } from "../lib/router.ts";
import { hosts } from "../lib/session.ts";
import { Chart, type Series } from "../ui/chart.tsx";
import { Card, Choices, Loaded, Notice, Page } from "../ui/layout.tsx";
import { Table } from "../ui/table.tsx";
import { Time } from "../ui/values.tsx";

type Figures = NonNullable<Overview["runs"]>;
type Figure = Exclude<keyof Figures, "buckets">;

const WINDOWS = ["15m", "1h", "6h", "24h", "7d", "30d"];

export function OverviewPage(): VNode {
  const window = param("window") ?? "1h";
  const query = useQuery(
    () => api.getOverview({ query: { window } }),
    ["executions", "runs", "deliveries", "workers"],
    { key: window, restMs: 2000, pollMs: 10_000 },
  );
  return (
    <Page title="Overview" actions={<Choices label="Window" name="window" options={WINDOWS} usual="1h" />}>
      <Loaded query={query}>
        {(overview) => (
          <>
            {overview.warnings.map((warning) => (
              <Notice key={warning}>{warning}</Notice>
            ))}
            {!overview.runs?.total && !overview.executions?.total && (
              <Notice tone="active">
                Nothing has ended in the last {window}.{" "}
                {hosts("orchestrator") ? (
                  <a href={href("workflows")}>Start a workflow</a>
                ) : (
                  <a href={href("actions")}>Send a command for an action</a>
                )}
                , and it shows here as it happens.
              </Notice>
            )}
            <Tiles {...overview} />
            <Breakers open={overview.breakers ?? []} />
            <Charts {...overview} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Tiles({ executions, runs, outbox, breakers, workers }: Overview): VNode {
  const ofRuns = (status?: string): string | undefined =>
    hosts("executor") ? href("runs", "", { status }) : undefined;
  const main = executions ?? runs;
  const failed = executions ? href("executions", "", { status: "failed" }) : ofRuns("failed");
  const share = ({ failed: part, total }: Figures): string =>
    total ? `${Number(((100 * part) / total).toPrecision(2))}% of those` : "none yet";
  // A timed-out execution has the status "failed", so it is in the list that the tile opens.
  const failures = (main?.failed ?? 0) + (executions?.timedOut ?? 0);
  return (
    <div class="tiles">
      {main && (
        <>
          <Tile
            label={executions ? "Executions ended" : "Runs ended"}
            value={count(main.total)}
            note={main.p95Ms === null ? "none yet" : `p95 ${duration(main.p95Ms)}`}
            to={executions ? href("executions") : ofRuns()}
          />
          <Tile
            label="Failed"
            value={count(failures)}
            note={share({ ...main, failed: failures })}
            to={failed}
            alarm={failures > 0}
          />
        </>
      )}
      {runs && (
        <Tile
          label="Timed-out runs"
          value={count(runs.timedOut)}
          note={`of ${plural(runs.total, "run")}`}
          to={ofRuns("timed_out")}
          alarm={runs.timedOut > 0}
        />
      )}
      {outbox && (
        <>
          <Tile
            label="Outbox lag"
            value={duration(outbox.lagMs)}
            note={`${count(outbox.pending)} pending`}
            to={href("deliveries", "", { status: "pending" })}
            alarm={outbox.lagMs > 60_000}
          />
          <Tile
            label="Dead letters"
            value={count(outbox.dead)}
            note="kept for redrive"
            to={href("dead-letters")}
            alarm={outbox.dead > 0}
          />
        </>
      )}
      {breakers && (
        <Tile
          label="Open breakers"
          value={count(breakers.length)}
          note="right now"
          alarm={breakers.length > 0}
        />
      )}
      {workers && workers.connected + workers.waiting > 0 && (
        <Tile
          label="Workers"
          value={count(workers.connected)}
          note={`${count(workers.waiting)} waiting${workers.waiting ? `, ${duration(workers.longestWaitMs)}` : ""}`}
          to={href("workers")}
          alarm={workers.waiting > 0 && (workers.connected === 0 || workers.longestWaitMs > 60_000)}
        />
      )}
    </div>
  );
}

interface TileProps {
  label: string;
  value: string;
  note: string;
  to?: string;
  alarm?: boolean;
}

function Tile({ label, value, note, to, alarm }: TileProps): VNode {
  return (
    <a class={alarm ? "card tile alarm" : "card tile"} href={to}>
      <span>{label}</span> <b>{value}</b> <small>{note}</small>
    </a>
  );
}

function Breakers({ open }: { open: NonNullable<Overview["breakers"]> }): VNode | null {
  if (open.length === 0) return null;
  return (
    <Card title="Open breakers" flush>
      <Table
        rows={open}
        keyOf={(breaker) => open.indexOf(breaker)}
        columns={[
          { name: "Action", cell: ({ action }) => <code>{action}</code> },
          { name: "Destination", is: "wide", cell: ({ destination }) => destination },
          { name: "Next trial", cell: ({ retryAt }) => <Time at={retryAt} /> },
        ]}
      />
    </Card>
  );
}

function Charts({ executions, runs, deliveries }: Overview): VNode {
  const starts = (executions ?? runs ?? deliveries)?.buckets.map(({ start }) => start) ?? [];
  const series = (from: Figures | null, figure: Figure, name: string, tone: string): Series[] =>
    from ? [{ name, tone, overall: from[figure], values: from.buckets.map((bucket) => bucket[figure]) }] : [];
  const outcomes = (from: Figures | null, success: string): Series[] => [
    ...series(from, "succeeded", success, "calm"),
    ...series(from, "failed", "failed", "failed"),
    ...series(from, "timedOut", "timed out", "waiting"),
    ...series(from, "cancelled", "cancelled", "neutral"),
  ];
  const percentiles = (from: Figures | null): Series[] => [
    ...series(from, "p50Ms", "p50", "active"),
    ...series(from, "p95Ms", "p95", "violet"),
    ...series(from, "p99Ms", "p99", "neutral"),
  ];
  const failures = [
    ...series(executions, "failed", "executions", "failed"),
    ...series(executions, "timedOut", "timed-out executions", "neutral"),
    ...series(runs, "failed", "runs", "violet"),
    ...series(runs, "timedOut", "timed-out runs", "waiting"),
  ];
  const charts: [string, "counts" | "times", Series[]][] = [
    ["Execution throughput", "counts", outcomes(executions, "completed")],
    ["Execution latency", "times", percentiles(executions)],
    ["Run throughput", "counts", outcomes(runs, "succeeded")],
    ["Run latency", "times", percentiles(runs)],
    ["Failures", "counts", failures],
    ["Outbox lag", "times", percentiles(deliveries)],
  ];
  return (
    <div class="charts">
      {charts.map(
        ([title, of, all]) => all.length > 0 && <Chart key={title} {...{ title, of, starts }} series={all} />,
      )}
    </div>
  );
}
