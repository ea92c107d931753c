import { sql } from "@waybill/runtime";

export interface WorkRow {
  executionId: string;
  tenant: string;
  workflow: string;
  level: number;
  /** Null while it waits for one. */
  workerId: string | null;
  fence: number;
  /** Of the last entry that the holder has to hear of and did not cause. */
  newsSeq: number;
  since: number;
}

export const putWork = sql<WorkRow>(`
  INSERT INTO work (execution_id, tenant, workflow, level, worker_id, fence, news_seq, since)
  VALUES (:executionId, :tenant, :workflow, :level, :workerId, :fence, :newsSeq, :since)
  ON CONFLICT (execution_id) DO UPDATE
  SET worker_id = excluded.worker_id, fence = excluded.fence, news_seq = excluded.news_seq, since = excluded.since`);

export const deleteWork = sql<{ executionId: string }>("DELETE FROM work WHERE execution_id = :executionId");

export const readyWork = sql<
  Pick<WorkRow, "tenant" | "workflow" | "level"> & { limit: number },
  Pick<WorkRow, "executionId" | "since">
>(`
  SELECT execution_id, since FROM work
  WHERE worker_id IS NULL AND tenant = :tenant AND workflow = :workflow AND level <= :level
  ORDER BY since LIMIT :limit`);

/** Hops from name to name in the index, so a long queue costs no more than a short one. */
export const workflowsWithReadyWork = sql<{ tenant: string }, { workflow: string }>(`
  WITH RECURSIVE names (workflow) AS (
    SELECT MIN(workflow) FROM work WHERE worker_id IS NULL AND tenant = :tenant
    UNION ALL
    SELECT (SELECT MIN(workflow) FROM work WHERE worker_id IS NULL AND tenant = :tenant AND workflow > names.workflow)
    FROM names WHERE names.workflow IS NOT NULL
  )
  SELECT workflow FROM names WHERE workflow IS NOT NULL`);

export type Claim = Pick<WorkRow, "executionId" | "tenant" | "fence" | "newsSeq">;

export const workOf = sql<{ workerId: string }, Claim>(
  "SELECT execution_id, tenant, fence, news_seq FROM work WHERE worker_id = :workerId",
);

/**
 * With `certain` at 1, only that of workers that are known to be gone. With `shared` at 0, an embedded
 * worker is in this very process, so however late it is, it is not lost.
 */
export const abandonedWork = sql<{ certain: number; shared: number; limit: number }, Claim>(`
  SELECT w.execution_id, w.tenant, w.fence, w.news_seq FROM workers k CROSS JOIN work w
  WHERE k.expires_at < :dbNow AND (k.expires_at = 0 OR (:certain = 0 AND k.embedded <= :shared))
    AND w.worker_id = k.id AND w.tenant || '' = k.tenant
  LIMIT :limit`);
