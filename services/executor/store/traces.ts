import { indexWalk, sql } from "@waybill/runtime";
import type { RunRow } from "./rows.ts";

export type RunKey = Pick<RunRow, "runId" | "tenant" | "correlationId">;

const KEYS = "SELECT run_id, tenant, correlation_id FROM orchestrator_runs";

export const runKey = sql<{ runId: string }, RunKey>(`${KEYS} WHERE run_id = :runId`);
export const runsOfCommand = sql<{ commandId: string }, RunKey>(`${KEYS} WHERE command_id = :commandId`);
export const runsOfCorrelation = indexWalk<RunKey>(KEYS, "correlation_id", "run_id");
export const runsOfTrace = indexWalk<RunKey>(KEYS, "trace_id", "run_id");

export const runOfDelivery = sql<{ id: string }, RunKey>(
  "SELECT run_id, tenant, correlation_id FROM orchestrator_outbox WHERE id = :id",
);

export const countOpenRuns = sql<object, { count: number }>(
  "SELECT COUNT(*) AS count FROM orchestrator_runs WHERE status = 'RUNNING'",
);

export const putOpenBreakers = sql<{ tenant: string; replica: string; breakers: string; ttlMs: number }>(`
  INSERT INTO open_breakers (tenant, replica, breakers, expires_at)
  VALUES (:tenant, :replica, :breakers, :dbNow + :ttlMs)
  ON CONFLICT (tenant, replica) DO UPDATE SET breakers = excluded.breakers, expires_at = excluded.expires_at`);

export const deleteOpenBreakers = sql<{ tenant: string; replica: string }>(
  "DELETE FROM open_breakers WHERE tenant = :tenant AND (replica = :replica OR expires_at < :dbNow)",
);

export const openBreakersElsewhere = sql<{ tenant: string; replica: string }, { breakers: string }>(
  "SELECT breakers FROM open_breakers WHERE tenant = :tenant AND replica <> :replica AND expires_at >= :dbNow",
);
