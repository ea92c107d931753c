import { toTextColumn } from "../database/columns.ts";
import { sql, unindexed } from "../database/sql.ts";
import { type DeliveryStatus, MESSAGE_KINDS } from "../outbox/message.ts";
import type { Outbox } from "../outbox/outbox.ts";
import type { Platform } from "../platform.ts";
import { labelledGauge } from "../telemetry/metrics.ts";
import { Rollup } from "./rollup.ts";
import type { OverviewPart } from "./sources.ts";
import type { Window } from "./window.ts";

/** An index by tenant would cost every message a write, so a backlog is counted only this far. */
export const MOST_COUNTED = 20_000;
const SAMPLED_OF_DESTINATION = 100;

interface Backlog {
  tenant: string;
  kind: string;
  destination: string;
  count: number;
  since: number;
}

type Key = "run_id" | "correlation_id";

function statementsFor(table: string) {
  // The order of the pair is that of one index alone.
  const about = (column: Key) =>
    sql<{ value: string; tenant: string; limit: number }, { id: string; kind: string }>(`
      SELECT id, kind FROM ${table}
      WHERE (${column}, id) >= (:value, '') AND ${column} <= :value AND ${unindexed("tenant")} = :tenant
      ORDER BY ${column}, id LIMIT :limit`);
  return {
    run_id: about("run_id"),
    correlation_id: about("correlation_id"),
    backlog: sql<{ status: DeliveryStatus }, Backlog>(`
      SELECT tenant, kind, destination, COUNT(*) AS count, MIN(created_at) AS since
      FROM (SELECT tenant, kind, destination, created_at FROM ${table}
            WHERE (status, id) >= (:status, '') AND status <= :status ORDER BY status, id LIMIT ${MOST_COUNTED}) oldest
      GROUP BY tenant, kind, destination`),
    nextInLine: sql<{ destination: string }, Backlog>(`
      SELECT tenant, kind, destination, COUNT(*) AS count, MIN(created_at) AS since
      FROM (SELECT tenant, kind, destination, created_at FROM ${table}
            WHERE destination = :destination AND next_attempt_at IS NOT NULL
            ORDER BY next_attempt_at LIMIT ${SAMPLED_OF_DESTINATION}) soonest
      GROUP BY tenant, kind, destination`),
  };
}

/** One service's outbox as the timeline, the overview and the metrics see it. It only reads. */
export class OutboxWatch {
  readonly rollup: Rollup;
  readonly #outbox: Outbox;
  readonly #statements: ReturnType<typeof statementsFor>;

  constructor(outbox: Outbox, table: string, platform: Platform) {
    const outcome = "CASE status WHEN 'delivered' THEN 'succeeded' ELSE 'cancelled' END";
    this.rollup = new Rollup(outbox.db, platform, { series: "deliveries", table, outcome });
    this.#outbox = outbox;
    this.#statements = statementsFor(table);
    labelledGauge(
      platform.metrics,
      `waybill_${outbox.service}_outbox_lag_seconds`,
      "The age of the oldest pending delivery of each kind.",
      "kind",
      async () => {
        const oldest = await this.#backlog("pending");
        const backlog = sizeOf(oldest) < MOST_COUNTED ? oldest : oldest.concat(await this.#everyLane());
        const lagOf = (kind: string): number =>
          ageOf(
            backlog.filter((group) => group.kind === kind),
            platform.clock.now(),
          ) / 1000;
        return MESSAGE_KINDS.map((kind) => [kind, lagOf(kind)]);
      },
    );
  }

  about(column: Key, value: string, tenant: string, limit: number): Promise<{ id: string; kind: string }[]> {
    return this.#outbox.db.read(this.#statements[column]({ value: toTextColumn(value), tenant, limit }));
  }

  /** What waits for a `paused` destination is pending, but not late. */
  async overview(
    tenant: string,
    window: Window,
    warnings: string[],
    paused: string[] = [],
  ): Promise<OverviewPart> {
    const own = async (status: DeliveryStatus): Promise<Backlog[]> => {
      const backlog = await this.#backlog(status);
      if (sizeOf(backlog) >= MOST_COUNTED) {
        const most = MOST_COUNTED.toLocaleString("en-US");
        warnings.push(`Only the ${this.#outbox.service}'s oldest ${most} ${status} deliveries were counted.`);
      }
      return backlog.filter((group) => group.tenant === tenant);
    };
    const pending = await own("pending");
    const sendable = pending.filter(({ destination }) => !paused.includes(destination));
    return {
      outbox: {
        pending: sizeOf(pending),
        dead: sizeOf(await own("dead")),
        lagMs: ageOf(sendable, window.to),
      },
      deliveries: await this.rollup.read(tenant, window, warnings),
    };
  }

  /** One partner that is down can fill the count, and must not hide that commands are late. */
  async #everyLane(): Promise<Backlog[]> {
    const { db, store } = this.#outbox;
    const groups: Backlog[] = [];
    for (let after = ""; ; ) {
      const [owed] = await db.read(store.nextDestination({ after }));
      if (!owed) return groups;
      groups.push(...(await db.read(this.#statements.nextInLine(owed))));
      after = owed.destination;
    }
  }

  #backlog(status: DeliveryStatus): Promise<Backlog[]> {
    return this.#outbox.db.read(this.#statements.backlog({ status }));
  }
}

function sizeOf(backlog: Backlog[]): number {
  return backlog.reduce((sum, { count }) => sum + count, 0);
}

function ageOf(backlog: Backlog[], now: number): number {
  return backlog.reduce((oldest, { since }) => Math.max(oldest, now - since), 0);
}
