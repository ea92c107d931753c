import { sql } from "@waybill/runtime";

/** What a step, or with the step id "", an execution, is waiting for: a time, a run's event, or both. */
export interface Wait {
  wakeAt: number | null;
  runId: string | null;
  commandId: string | null;
  sentAt: number | null;
}

interface WaitKey {
  executionId: string;
  stepId: string;
}

export const putWait = sql<WaitKey & Wait>(`
  INSERT INTO waits (execution_id, step_id, wake_at, run_id, command_id, sent_at)
  VALUES (:executionId, :stepId, :wakeAt, :runId, :commandId, :sentAt)
  ON CONFLICT (execution_id, step_id) DO UPDATE
  SET wake_at = excluded.wake_at, run_id = excluded.run_id, command_id = excluded.command_id,
      sent_at = excluded.sent_at`);

export const deleteWait = sql<WaitKey>(
  "DELETE FROM waits WHERE execution_id = :executionId AND step_id = :stepId",
);

export const waitsForRun = sql<
  { tenant: string; runId: string },
  { traceId: string; commandId: string; sentAt: number }
>(`
  SELECT e.trace_id, w.command_id, w.sent_at FROM waits w CROSS JOIN executions e
  WHERE w.run_id = :runId AND e.id = w.execution_id AND e.tenant = :tenant`);

export const dueWaits = sql<{ now: number; limit: number }, WaitKey>(
  "SELECT execution_id, step_id FROM waits WHERE wake_at <= :now ORDER BY wake_at LIMIT :limit",
);

export const nextWake = sql<object, { wakeAt: number }>(
  "SELECT wake_at FROM waits WHERE wake_at IS NOT NULL ORDER BY wake_at LIMIT 1",
);
