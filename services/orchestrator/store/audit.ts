import { type Listing, sql } from "@waybill/runtime";

export interface AuditRow {
  id: string;
  tenant: string;
  time: number;
  actor: string;
  action: string;
  workflow: string;
  revision: number;
  executionId: string | null;
  stepId: string | null;
  details: string;
}

export const insertAudit = sql<AuditRow>(`
  INSERT INTO audit (id, tenant, time, actor, action, workflow, revision, execution_id, step_id, details)
  VALUES (:id, :tenant, :time, :actor, :action, :workflow, :revision, :executionId, :stepId, :details)`);

export const deleteAudit = sql<{ id: string }>("DELETE FROM audit WHERE execution_id = :id");

export const auditListing: Listing = {
  select: `
    SELECT a.*, (SELECT w.version FROM workflows w
                 WHERE w.tenant = a.tenant AND w.name = a.workflow AND w.revision = a.revision) AS version
    FROM audit a`,
  key: "id",
  order: "DESC",
  selective: ["execution_id"],
};
