import { type Listing, sql } from "@waybill/runtime";

export interface WorkerRow {
  id: string;
  tenant: string;
  name: string;
  workflows: string;
  concurrency: number;
  embedded: number;
  seenAt: number;
}

/** One lease covers all that the worker holds, so a heartbeat is one write. */
export const renewWorker = sql<WorkerRow & { leaseMs: number }>(`
  INSERT INTO workers (id, tenant, name, workflows, concurrency, embedded, seen_at, expires_at)
  VALUES (:id, :tenant, :name, :workflows, :concurrency, :embedded, :seenAt, :dbNow + :leaseMs)
  ON CONFLICT (tenant, id) DO UPDATE
  SET workflows = excluded.workflows, seen_at = excluded.seen_at, expires_at = excluded.expires_at`);

export const expireWorker = sql<{ tenant: string; id: string }>(
  "UPDATE workers SET expires_at = 0 WHERE tenant = :tenant AND id = :id",
);

export const expireEmbeddedWorkers = sql<object>("UPDATE workers SET expires_at = 0 WHERE embedded = 1");

export const deleteGoneWorkers = sql<{ before: number }>(`
  DELETE FROM workers WHERE seen_at < :before AND expires_at < :dbNow
    AND NOT EXISTS (SELECT 1 FROM work WHERE worker_id = workers.id)`);

export const workerListing: Listing = {
  select: `
    SELECT * FROM (
      SELECT k.*, (SELECT COUNT(*) FROM work WHERE worker_id = k.id AND tenant || '' = k.tenant) AS holding
      FROM workers k WHERE expires_at >= :dbNow
    ) live`,
  key: "id",
  order: "ASC",
};
