import { sql } from "@waybill/runtime";

export interface RefusalRow {
  runId: string;
  /** Of the payload, so that a worker that repeats itself is stored once. */
  digest: string;
  receivedAt: number;
  payload: string;
}

export const insertRefusal = sql<RefusalRow>(`
  INSERT INTO refused_completions (run_id, digest, received_at, payload)
  VALUES (:runId, :digest, :receivedAt, :payload)
  ON CONFLICT DO NOTHING`);

export const refusalsOfRun = sql<{ runId: string }, RefusalRow>(
  "SELECT * FROM refused_completions WHERE run_id = :runId ORDER BY received_at LIMIT 20",
);

export const deleteRefusals = sql<{ runId: string }>("DELETE FROM refused_completions WHERE run_id = :runId");
