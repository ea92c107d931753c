import { type Database, type Listing, sql, toTextColumn, unindexed } from "@waybill/runtime";
import type { Run } from "../runs/run.ts";
import { type NewRunRow, type RunRow, toRun } from "./rows.ts";

// A run's `fence` rises whenever it changes hands, and every transition names the fence it saw.
// `lease_until` is set while a process hosts the run; `due_at` says when to look at it next.

interface Seen {
  runId: string;
  fence: number;
}

/** Changes nothing if the tenant has a run for this command id or idempotency key. */
export const insertRun = sql<NewRunRow & { dueAt: number | null; leaseMs: number | null }>(`
  INSERT INTO orchestrator_runs (
    run_id, tenant, command_id, idempotency_key, correlation_id, trace_id, traceparent, status, phase,
    event_destination, callback_secret, heartbeat_timeout_ms, heartbeat_at, deadline_at, due_at,
    lease_until, fence, recoveries, created_at, command)
  VALUES (
    :runId, :tenant, :commandId, :idempotencyKey, :correlationId, :traceId, :traceparent, 'RUNNING', 'running',
    :eventDestination, :callbackSecret, :heartbeatTimeoutMs, :heartbeatAt, :deadlineAt, :dueAt,
    :dbNow + :leaseMs, 0, 0, :createdAt, :command)
  ON CONFLICT DO NOTHING`);

export type EndedRow = Pick<RunRow, "status" | "phase" | "result" | "error" | "eventId" | "endedAt">;

/** Likewise, for a run that has ended before it is stored. */
export const insertEndedRun = sql<NewRunRow & EndedRow>(`
  INSERT INTO orchestrator_runs (
    run_id, tenant, command_id, idempotency_key, correlation_id, trace_id, traceparent, status, phase,
    event_destination, event_id, heartbeat_timeout_ms, heartbeat_at, deadline_at,
    fence, recoveries, created_at, ended_at, command, result, error)
  VALUES (
    :runId, :tenant, :commandId, :idempotencyKey, :correlationId, :traceId, :traceparent, :status, :phase,
    :eventDestination, :eventId, :heartbeatTimeoutMs, :heartbeatAt, :deadlineAt,
    0, 0, :createdAt, :endedAt, :command, :result, :error)
  ON CONFLICT DO NOTHING`);

/** With `heartbeatAt`, only if no heartbeat has come since that one. */
export const endRun = sql<Seen & EndedRow & { heartbeatAt: number | null }>(`
  UPDATE orchestrator_runs
  SET status = :status, phase = :phase, result = :result, error = :error, event_id = :eventId,
      ended_at = :endedAt, poll_at = NULL, due_at = NULL, lease_until = NULL
  WHERE run_id = :runId AND fence = :fence AND ended_at IS NULL
    AND heartbeat_at = COALESCE(:heartbeatAt, heartbeat_at)`);

export const recordHeartbeat = sql<{ runId: string; now: number; phase?: string; progress: string | null }>(`
  UPDATE orchestrator_runs
  SET heartbeat_at = :now, phase = COALESCE(:phase, phase), progress = COALESCE(:progress, progress)
  WHERE run_id = :runId AND ended_at IS NULL`);

export const parkRun = sql<
  Seen & Pick<RunRow, "checkpoint" | "pollAt"> & { heartbeatAt: number | null; dueAt: number | null }
>(`
  UPDATE orchestrator_runs
  SET checkpoint = :checkpoint, poll_at = :pollAt, due_at = :dueAt, lease_until = NULL, fence = fence + 1,
      heartbeat_at = COALESCE(:heartbeatAt, heartbeat_at), recoveries = 0
  WHERE run_id = :runId AND fence = :fence AND ended_at IS NULL`);

export const resumeRun = sql<Seen & { dueAt: number | null; leaseMs: number }>(`
  UPDATE orchestrator_runs
  SET poll_at = NULL, due_at = :dueAt, lease_until = :dbNow + :leaseMs, fence = fence + 1
  WHERE run_id = :runId AND fence = :fence AND ended_at IS NULL`);

/** A run that a limit holds back has had no effect yet, which matters if it is found after a crash. */
export const markQueued = sql<Seen & { queued: number; phase: string }>(`
  UPDATE orchestrator_runs SET queued = :queued, phase = :phase
  WHERE run_id = :runId AND fence = :fence AND ended_at IS NULL`);

export const postponeRun = sql<Seen & { dueAt: number | null }>(`
  UPDATE orchestrator_runs SET due_at = :dueAt WHERE run_id = :runId AND fence = :fence AND ended_at IS NULL`);

/** The renewal is the heartbeat of a hosted action. An external run has to show life by itself. */
export const renewLease = sql<Seen & { leaseMs: number; now: number }>(`
  UPDATE orchestrator_runs
  SET lease_until = :dbNow + :leaseMs,
      heartbeat_at = CASE WHEN callback_secret IS NULL THEN :now ELSE heartbeat_at END
  WHERE run_id = :runId AND fence = :fence AND lease_until IS NOT NULL`);

/** An orderly stop is not the action's doing, so it does not count against the run. */
export const releaseLease = sql<Seen>(`
  UPDATE orchestrator_runs SET lease_until = 0, recoveries = 0
  WHERE run_id = :runId AND fence = :fence AND lease_until IS NOT NULL`);

export const expireAllLeases = sql<object>(
  "UPDATE orchestrator_runs SET lease_until = 0 WHERE lease_until IS NOT NULL",
);

export const lapsedRuns = sql<{ limit: number }, { runId: string }>(
  "SELECT run_id FROM orchestrator_runs WHERE lease_until < :dbNow LIMIT :limit",
);

/** Returns nothing if the lease has been renewed, or another replica came first. */
export const claimAbandonedRun = sql<{ runId: string; leaseMs: number }, RunRow>(`
  UPDATE orchestrator_runs
  SET lease_until = :dbNow + :leaseMs, fence = fence + 1, recoveries = recoveries + 1
  WHERE run_id IN (SELECT run_id FROM orchestrator_runs WHERE run_id = :runId AND lease_until < :dbNow
                   FOR UPDATE SKIP LOCKED)
  RETURNING *`);

export const dueRuns = sql<{ now: number; limit: number }, RunRow>(
  "SELECT * FROM orchestrator_runs WHERE due_at <= :now ORDER BY due_at LIMIT :limit",
);

export const nextDueRun = sql<object, { dueAt: number }>(
  "SELECT due_at FROM orchestrator_runs WHERE due_at IS NOT NULL ORDER BY due_at LIMIT 1",
);

/** A run stays for as long as its event is undelivered. */
export const expiredRuns = sql<{ cutoff: number; limit: number }, { runId: string }>(`
  SELECT run_id FROM orchestrator_runs
  WHERE ended_at < :cutoff
    AND NOT EXISTS (SELECT 1 FROM orchestrator_outbox WHERE id = event_id AND status <> 'delivered')
  LIMIT :limit`);

export const deleteRun = sql<{ runId: string }>("DELETE FROM orchestrator_runs WHERE run_id = :runId");

export const runListing: Listing = {
  select: "SELECT * FROM orchestrator_runs",
  key: "run_id",
  order: "DESC",
  selective: ["command_id", "correlation_id", "trace_id"],
};

export const runById = sql<{ runId: string }, RunRow>(
  "SELECT * FROM orchestrator_runs WHERE run_id = :runId",
);

const runsByIdentity = sql<{ tenant: string; commandId: string; idempotencyKey?: string }, RunRow>(`
  SELECT * FROM orchestrator_runs WHERE command_id = :commandId AND ${unindexed("tenant")} = :tenant
  UNION ALL
  SELECT * FROM orchestrator_runs WHERE idempotency_key = :idempotencyKey AND ${unindexed("tenant")} = :tenant`);

export async function findRun(db: Database, runId: string): Promise<Run | undefined> {
  const [row] = await db.read(runById({ runId: toTextColumn(runId) }));
  return row && toRun(row);
}

/** The run that has the command's id, else the one that has its key. */
export async function findEarlierRun(db: Database, command: Run["command"]): Promise<Run | undefined> {
  const commandId = toTextColumn(command.id);
  const idempotencyKey = toTextColumn(command.idempotencyKey);
  const rows = await db.read(runsByIdentity({ tenant: command.tenant, commandId, idempotencyKey }));
  const row = rows.find((candidate) => candidate.commandId === commandId) ?? rows[0];
  return row && toRun(row);
}
