import { formatTime, type OverviewSeries } from "@waybill/protocol";
import type { Database } from "../database/database.ts";
import type { Query } from "../database/sql.ts";
import type { Platform } from "../platform.ts";
import { Sweeper } from "../time/sweeper.ts";
import {
  advanceCursor,
  cursorOf,
  type EndedRow,
  endedRows,
  pruneTallies,
  putTally,
  type Tallied,
  type TallyKey,
  talliesSince,
  tallyAt,
} from "./rollup-store.ts";
import { addTo, countIn, emptyTally, seriesOf, type Tally } from "./tally.ts";
import { DAY, HOUR, LONGEST_WINDOW_MS, MINUTE, startOf, type Window } from "./window.ts";

/** A row's `ended_at` is taken before its commit, on any replica's clock. By now it is there to be read. */
const SETTLE_MS = 10_000;
const INTERVAL_MS = 10_000;
/** Rows are read on the event loop, so a backlog goes in small batches with a rest between them. */
const BATCH = 1000;
const REST_MS = 5;
/** Rows that a request counts for itself, because the sweeper has yet to. */
const MOST_UNTALLIED = 10_000;

const KEPT_MS = new Map([
  [MINUTE, 2 * DAY],
  [HOUR, LONGEST_WINDOW_MS + DAY],
]);

/**
 * Tallies the rows of a table by when they ended, behind the writers' backs. The tallies commit with a
 * cursor, so each row counts once, whichever replica gets to it and whenever one dies.
 */
export class Rollup {
  readonly sweeper: Sweeper;
  readonly #db: Database;
  readonly #platform: Platform;
  readonly #series: Tallied["series"];
  readonly #rows: ReturnType<typeof endedRows>;

  constructor(db: Database, platform: Platform, tallied: Tallied) {
    this.#db = db;
    this.#platform = platform;
    this.#series = tallied.series;
    this.#rows = endedRows(tallied);
    this.sweeper = new Sweeper(platform, `tally of ${tallied.series}`, INTERVAL_MS, () => this.#sweep());
  }

  /** Adds to `warnings` if the tallies are far behind, as they are just after an upgrade. */
  async read(tenant: string, window: Window, warnings: string[]): Promise<OverviewSeries> {
    const lengthMs = window.bucketMs < HOUR ? MINUTE : HOUR;
    const stored = await this.#db.read(
      talliesSince({ series: this.#series, tenant, lengthMs, start: window.from }),
    );
    const tallies = stored.flatMap(({ start, tally }): [number, Tally][] =>
      start === null || tally === null ? [] : [[start, JSON.parse(tally)]],
    );
    const after = Math.max(stored[0]?.upto ?? 0, window.from - 1);
    const { rows, upto } = await this.#endedAfter(after, window.to, MOST_UNTALLIED);
    const own = rows.filter((row) => row.tenant === tenant);
    for (const { start, tally } of talliesOf(own, lengthMs)) tallies.push([start, tally]);
    if (upto < window.to - MINUTE)
      warnings.push(`The ${this.#series} that ended after ${formatTime(upto)} are still being counted.`);
    return seriesOf(window, tallies, true);
  }

  async #sweep(): Promise<number | undefined> {
    const { clock } = this.#platform;
    const series = this.#series;
    const now = clock.now();
    const [cursor] = await this.#db.read(cursorOf({ series }));
    const previous = cursor?.upto ?? 0;
    const { rows, upto } = await this.#endedAfter(previous, now - SETTLE_MS, BATCH);
    if (rows.length === 0) return undefined;

    const queries: Query[] = [];
    for (const [lengthMs, keptMs] of KEPT_MS) {
      for (const { tenant, start, tally } of talliesOf(rows, lengthMs)) {
        if (start + keptMs < now) continue;
        const key: TallyKey = { series, tenant, lengthMs, start };
        const [earlier] = await this.#db.read(tallyAt(key));
        if (earlier) addTo(tally, JSON.parse(earlier.tally));
        queries.push(putTally({ ...key, expiresAt: start + keptMs, tally: JSON.stringify(tally) }));
      }
    }
    const guard = advanceCursor({ series, previous, upto });
    await this.#db.commit({ guard, queries: [...queries, pruneTallies({ now })], unhurried: true });
    return upto < now - SETTLE_MS ? clock.now() + REST_MS : undefined;
  }

  /** About `most` rows, and always all those of their last millisecond. */
  async #endedAfter(after: number, until: number, most: number): Promise<{ rows: EndedRow[]; upto: number }> {
    const [boundary] = await this.#db.read(this.#rows.boundary({ after, skip: most }));
    const upto = Math.min(boundary?.endedAt ?? until, until);
    return { rows: await this.#db.read(this.#rows.between({ after, upto })), upto };
  }
}

function talliesOf(
  rows: EndedRow[],
  lengthMs: number,
): Iterable<{ tenant: string; start: number; tally: Tally }> {
  const groups = new Map<string, { tenant: string; start: number; tally: Tally }>();
  for (const { tenant, outcome, createdAt, endedAt } of rows) {
    const start = startOf(endedAt, lengthMs);
    const key = `${start} ${tenant}`;
    const group = groups.get(key) ?? { tenant, start, tally: emptyTally() };
    groups.set(key, group);
    countIn(group.tally, outcome, endedAt - createdAt);
  }
  return groups.values();
}
