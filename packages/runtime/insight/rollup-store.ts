import { sql } from "../database/sql.ts";
import type { TalliedOutcome } from "./tally.ts";

/** Part of a released migration of each service. */
export const TALLY_TABLES_V1 = `
  CREATE TABLE tallies (
    series     TEXT NOT NULL,
    tenant     TEXT NOT NULL,
    length_ms  BIGINT NOT NULL,
    start      BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    tally      TEXT NOT NULL,
    PRIMARY KEY (series, tenant, length_ms, start)
  );
  CREATE INDEX tallies_by_expiry ON tallies (expires_at);

  CREATE TABLE tally_cursors (
    series   TEXT PRIMARY KEY,
    previous BIGINT NOT NULL,
    upto     BIGINT NOT NULL
  )`;

export interface TallyKey {
  series: string;
  tenant: string;
  lengthMs: number;
  start: number;
}

/** A table with `tenant`, `created_at` and an index on `ended_at`. */
export interface Tallied {
  series: "runs" | "executions" | "deliveries";
  table: string;
  /** An SQL expression for a row's `TalliedOutcome`. */
  outcome: string;
}

export interface EndedRow {
  tenant: string;
  outcome: TalliedOutcome;
  createdAt: number;
  endedAt: number;
}

export function endedRows({ table, outcome }: Tallied) {
  return {
    /** When the row ended that is `skip` places after the first. It reads only the index. */
    boundary: sql<{ after: number; skip: number }, { endedAt: number }>(
      `SELECT ended_at FROM ${table} WHERE ended_at > :after ORDER BY ended_at LIMIT 1 OFFSET :skip`,
    ),
    between: sql<{ after: number; upto: number }, EndedRow>(`
      SELECT tenant, ${outcome} AS outcome, created_at, ended_at FROM ${table}
      WHERE ended_at > :after AND ended_at <= :upto`),
  };
}

export const cursorOf = sql<{ series: string }, { upto: number }>(
  "SELECT upto FROM tally_cursors WHERE series = :series",
);

/** Changes nothing if another replica has moved it on from `previous`. */
export const advanceCursor = sql<{ series: string; previous: number; upto: number }>(`
  INSERT INTO tally_cursors (series, previous, upto) VALUES (:series, :previous, :upto)
  ON CONFLICT (series) DO UPDATE SET previous = excluded.previous, upto = excluded.upto
  WHERE tally_cursors.upto = excluded.previous`);

export const tallyAt = sql<TallyKey, { tally: string }>(`
  SELECT tally FROM tallies
  WHERE series = :series AND tenant = :tenant AND length_ms = :lengthMs AND start = :start`);

export const putTally = sql<TallyKey & { expiresAt: number; tally: string }>(`
  INSERT INTO tallies (series, tenant, length_ms, start, expires_at, tally)
  VALUES (:series, :tenant, :lengthMs, :start, :expiresAt, :tally)
  ON CONFLICT (series, tenant, length_ms, start) DO UPDATE SET tally = excluded.tally`);

/** In one statement with the cursor, so that the two agree. */
export const talliesSince = sql<TallyKey, { upto: number; start: number | null; tally: string | null }>(`
  SELECT c.upto, t.start, t.tally FROM tally_cursors c
  LEFT JOIN tallies t ON t.series = c.series AND t.tenant = :tenant AND t.length_ms = :lengthMs AND t.start >= :start
  WHERE c.series = :series`);

export const pruneTallies = sql<{ now: number }>("DELETE FROM tallies WHERE expires_at < :now");
