import { sql } from "@waybill/runtime";

/** An event trigger of the latest version of a workflow. `position` is its place in `triggers`. */
export interface TriggerRow {
  tenant: string;
  workflow: string;
  revision: number;
  position: number;
  type: string;
}

export const insertTrigger = sql<TriggerRow>(`
  INSERT INTO event_triggers (tenant, workflow, revision, position, type)
  VALUES (:tenant, :workflow, :revision, :position, :type)`);

export const deleteEarlierTriggers = sql<{ tenant: string; workflow: string; revision: number }>(
  "DELETE FROM event_triggers WHERE tenant = :tenant AND workflow = :workflow AND revision < :revision",
);

export const triggersOfTenant = sql<{ tenant: string }, TriggerRow>(
  "SELECT * FROM event_triggers WHERE tenant = :tenant",
);
