import { sql } from "@waybill/runtime";

export interface QueueRow {
  executionId: string;
  queue: string;
  /** The limit of the execution's version of its workflow. */
  slots: number;
  ticket: number;
  queuedAt: number;
}

export const joinQueue = sql<QueueRow>(`
  INSERT INTO slot_queue (execution_id, queue, slots, ticket, queued_at)
  VALUES (:executionId, :queue, :slots, :ticket, :queuedAt)
  ON CONFLICT (execution_id) DO UPDATE SET ticket = excluded.ticket, queued_at = excluded.queued_at`);

export const leaveQueue = sql<{ executionId: string }>(
  "DELETE FROM slot_queue WHERE execution_id = :executionId",
);

export const headOfQueue = sql<{ queue: string }, QueueRow>(
  "SELECT * FROM slot_queue WHERE queue = :queue ORDER BY queued_at, execution_id LIMIT 1",
);

/** The unique slot number is what holds the limit, whatever the replicas do at once. */
export const takeSlot = sql<{ executionId: string; queue: string; slot: number }>(
  "INSERT INTO slots (execution_id, queue, slot) VALUES (:executionId, :queue, :slot) ON CONFLICT DO NOTHING",
);

export const freeSlot = sql<{ executionId: string }>("DELETE FROM slots WHERE execution_id = :executionId");

const LIVE = "SELECT 1 FROM executions WHERE id = slots.execution_id AND ended_at IS NULL";

/** `live` is null for an execution that ended between being picked and being given its slot. */
export const holdersOf = sql<{ queue: string }, { executionId: string; slot: number; live: number | null }>(
  `SELECT execution_id, slot, (${LIVE}) AS live FROM slots WHERE queue = :queue`,
);

export const freeStraySlot = sql<{ executionId: string }>(
  `DELETE FROM slots WHERE execution_id = :executionId AND NOT EXISTS (${LIVE})`,
);
