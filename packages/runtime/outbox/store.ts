import type { Listing } from "../database/paging.ts";
import { sql } from "../database/sql.ts";
import type { DeliveryStatus, Message } from "./message.ts";

export interface DeliveryRow extends Message {
  status: DeliveryStatus;
  attempts: number;
  nextAttemptAt: number | null;
  lastError: string | null;
  log: string | null;
  fence: number;
  createdAt: number;
  endedAt: number | null;
}

export type AttemptRecord = Pick<DeliveryRow, "status" | "nextAttemptAt" | "lastError" | "log" | "endedAt">;

interface Held {
  id: string;
  fence: number;
}

/** The statements of one service's outbox table. `next_attempt_at` is set exactly while a row is pending. */
export function outboxStore(table: string) {
  return {
    listing: {
      select: `SELECT * FROM ${table}`,
      key: "id",
      order: "DESC",
      selective: ["run_id"],
    } satisfies Listing,

    get: sql<{ id: string }, DeliveryRow>(`SELECT * FROM ${table} WHERE id = :id`),

    /** With a `leaseMs`, the row is born claimed by this process. An id that exists is sent once more. */
    put: sql<Message & { now: number; leaseMs: number | null }>(`
      INSERT INTO ${table} (id, tenant, destination, kind, run_id, correlation_id, traceparent, body,
                            status, attempts, next_attempt_at, lease_until, fence, created_at)
      VALUES (:id, :tenant, :destination, :kind, :runId, :correlationId, :traceparent, :body,
              'pending', 0, :now, :dbNow + :leaseMs, 0, :now)
      ON CONFLICT (id) DO UPDATE
      SET status = 'pending', attempts = 0, next_attempt_at = excluded.next_attempt_at, ended_at = NULL
      WHERE ${table}.status <> 'pending'`),

    claim: sql<{ destination: string; now: number; leaseMs: number; limit: number }, DeliveryRow>(`
      UPDATE ${table} SET lease_until = :dbNow + :leaseMs, fence = fence + 1
      WHERE id IN (SELECT id FROM ${table}
                   WHERE destination = :destination AND next_attempt_at <= :now
                     AND (lease_until IS NULL OR lease_until < :dbNow)
                   ORDER BY next_attempt_at LIMIT :limit FOR UPDATE SKIP LOCKED)
      RETURNING *`),

    renew: sql<Held & { leaseMs: number | null }>(`
      UPDATE ${table} SET lease_until = :dbNow + :leaseMs
      WHERE id = :id AND fence = :fence AND lease_until IS NOT NULL`),

    releaseAll: sql<object>(`
      UPDATE ${table} SET lease_until = NULL WHERE next_attempt_at IS NOT NULL AND lease_until IS NOT NULL`),

    recordAttempt: sql<Held & AttemptRecord>(`
      UPDATE ${table}
      SET status = :status, attempts = attempts + 1, next_attempt_at = :nextAttemptAt,
          last_error = :lastError, log = :log, ended_at = :endedAt, lease_until = NULL
      WHERE id = :id AND fence = :fence AND lease_until IS NOT NULL`),

    withdraw: sql<{ id: string; now: number }>(`
      UPDATE ${table} SET status = 'withdrawn', next_attempt_at = NULL, lease_until = NULL, ended_at = :now
      WHERE id = :id AND ended_at IS NULL`),

    /** Walks the destinations that are owed anything, one index probe for each. */
    nextDestination: sql<{ after: string }, { destination: string }>(`
      SELECT destination FROM ${table} WHERE next_attempt_at IS NOT NULL AND destination > :after
      ORDER BY destination LIMIT 1`),

    nextAttempt: sql<{ destination: string }, { nextAttemptAt: number }>(`
      SELECT next_attempt_at FROM ${table}
      WHERE destination = :destination AND next_attempt_at IS NOT NULL
        AND (lease_until IS NULL OR lease_until < :dbNow)
      ORDER BY next_attempt_at LIMIT 1`),

    redrive: sql<{ id: string; now: number }>(`
      UPDATE ${table} SET status = 'pending', attempts = 0, next_attempt_at = :now, ended_at = NULL
      WHERE id = :id AND status = 'dead'`),

    redriveAll: sql<{ tenant: string | null; now: number }, { id: string }>(`
      UPDATE ${table} SET status = 'pending', attempts = 0, next_attempt_at = :now, ended_at = NULL
      WHERE status = 'dead' AND tenant = COALESCE(:tenant, tenant)
      RETURNING id`),

    count: sql<{ status: DeliveryStatus }, { count: number }>(
      `SELECT COUNT(*) AS count FROM ${table} WHERE status = :status`,
    ),

    /** A dead row has no `ended_at`, so it is never pruned. */
    prune: sql<{ cutoff: number; limit: number }, { id: string }>(`
      DELETE FROM ${table}
      WHERE id IN (SELECT id FROM ${table} WHERE ended_at < :cutoff LIMIT :limit FOR UPDATE SKIP LOCKED)
      RETURNING id`),
  };
}

export type OutboxStore = ReturnType<typeof outboxStore>;
