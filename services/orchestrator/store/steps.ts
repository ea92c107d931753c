import { stringifyJson } from "@waybill/protocol";
import { type Query, sql, toTextColumn } from "@waybill/runtime";
import type { Step } from "../engine/state.ts";

interface StepKey {
  executionId: string;
  stepId: string;
}

const upsert = sql<StepKey & { seq: number; wakeAt: number | null; awaitedRun?: string; state: string }>(`
  INSERT INTO steps (execution_id, step_id, seq, wake_at, awaited_run, state)
  VALUES (:executionId, :stepId, :seq, :wakeAt, :awaitedRun, :state)
  ON CONFLICT (execution_id, step_id) DO UPDATE
  SET seq = excluded.seq, wake_at = excluded.wake_at, awaited_run = excluded.awaited_run, state = excluded.state`);

export function putStep(executionId: string, step: Step): Query {
  const { id: stepId, seq, wakeAt } = step;
  const awaitedRun = step.status === "running" ? toTextColumn(step.runId) : undefined;
  return upsert({ executionId, stepId, seq, wakeAt, awaitedRun, state: stringifyJson(step) });
}

export const stepsOfExecution = sql<{ id: string }, { state: string }>(
  "SELECT state FROM steps WHERE execution_id = :id ORDER BY seq",
);

export const stepsAwaitingRun = sql<{ tenant: string; runId: string }, { traceId: string; state: string }>(`
  SELECT e.trace_id, s.state FROM steps s CROSS JOIN executions e
  WHERE s.awaited_run = :runId AND e.id = s.execution_id AND e.tenant = :tenant`);

export const dueSteps = sql<{ now: number; limit: number }, StepKey>(
  "SELECT execution_id, step_id FROM steps WHERE wake_at <= :now ORDER BY wake_at LIMIT :limit",
);

export const nextWake = sql<object, { wakeAt: number }>(
  "SELECT wake_at FROM steps WHERE wake_at IS NOT NULL ORDER BY wake_at LIMIT 1",
);

export const deleteSteps = sql<{ id: string }>("DELETE FROM steps WHERE execution_id = :id");
