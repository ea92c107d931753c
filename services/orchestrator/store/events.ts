import { type Listing, sql } from "@waybill/runtime";

export interface EventRow {
  /** Our own id, which orders events by arrival. The sender's id may be any string. */
  receipt: string;
  tenant: string;
  eventId: string;
  runId?: string;
  correlationId?: string;
  receivedAt: number;
  envelope: string;
}

/** Changes nothing if the tenant has an event with this id. */
export const insertEvent = sql<EventRow>(`
  INSERT INTO received_events (receipt, tenant, event_id, run_id, correlation_id, received_at, envelope)
  VALUES (:receipt, :tenant, :eventId, :runId, :correlationId, :receivedAt, :envelope)
  ON CONFLICT DO NOTHING`);

export const eventById = sql<{ tenant: string; eventId: string }, EventRow>(
  "SELECT * FROM received_events WHERE event_id = :eventId AND tenant = :tenant",
);

export const eventsOfRun = sql<{ tenant: string; runId: string }, EventRow>(
  "SELECT * FROM received_events WHERE run_id = :runId AND tenant = :tenant ORDER BY receipt",
);

export const pruneEvents = sql<{ cutoff: number; limit: number }, { receipt: string }>(`
  DELETE FROM received_events
  WHERE receipt IN (SELECT receipt FROM received_events WHERE received_at < :cutoff
                    LIMIT :limit FOR UPDATE SKIP LOCKED)
  RETURNING receipt`);

export const eventListing: Listing = {
  select: "SELECT * FROM received_events",
  key: "receipt",
  order: "DESC",
  selective: ["run_id", "correlation_id"],
};
