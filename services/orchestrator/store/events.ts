import { type Listing, sql } from "@waybill/runtime";

export interface EventRow {
  /** Our own id, which orders events by arrival. The sender's id may be any string. */
  receipt: string;
  tenant: string;
  eventId: string;
  runId?: string;
  correlationId?: string;
  receivedAt: number;
  /** A `copy` is here for the feed: the event itself went to someone else. Null if it is older than the feed. */
  arrival: "event" | "copy" | null;
  envelope: string;
}

/** Changes nothing if the tenant has an event with this id. */
export const insertEvent = sql<EventRow>(`
  INSERT INTO received_events (receipt, tenant, event_id, run_id, correlation_id, received_at, arrival, envelope)
  VALUES (:receipt, :tenant, :eventId, :runId, :correlationId, :receivedAt, :arrival, :envelope)
  ON CONFLICT DO NOTHING`);

export const eventById = sql<{ tenant: string; eventId: string }, EventRow>(
  "SELECT * FROM received_events WHERE event_id = :eventId AND tenant = :tenant",
);

export const eventsOfRun = sql<{ tenant: string; runId: string }, EventRow>(
  "SELECT * FROM received_events WHERE run_id = :runId AND tenant = :tenant ORDER BY receipt",
);

export const replaceCopy = sql<{ receipt: string }>(
  "UPDATE received_events SET arrival = 'event' WHERE receipt = :receipt AND arrival = 'copy'",
);

export const deleteEvent = sql<{ receipt: string }>("DELETE FROM received_events WHERE receipt = :receipt");

/** Only those from before there was a feed. The others are pruned with it. */
export const pruneEvents = sql<{ cutoff: number; limit: number }, { receipt: string }>(`
  DELETE FROM received_events
  WHERE receipt IN (SELECT receipt FROM received_events WHERE arrival IS NULL AND received_at < :cutoff
                    LIMIT :limit FOR UPDATE SKIP LOCKED)
  RETURNING receipt`);

/** The condition is that of the index by tenant, word for word. */
export const eventListing: Listing = {
  select: "SELECT * FROM (SELECT * FROM received_events WHERE COALESCE(arrival, '') <> 'copy') AS events",
  key: "receipt",
  order: "DESC",
  selective: ["run_id", "correlation_id"],
};
