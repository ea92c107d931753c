import { indexWalk, MOST_COUNTED, sql, unindexed } from "@waybill/runtime";

const EXECUTIONS = "SELECT id FROM executions";
const EVENTS = "SELECT event_id FROM received_events";

export const executionsOfCorrelation = indexWalk<{ id: string }>(EXECUTIONS, "correlation_id", "id");
export const executionsOfTrace = indexWalk<{ id: string }>(EXECUTIONS, "trace_id", "id");
export const eventIdsOfCorrelation = indexWalk<{ eventId: string }>(EVENTS, "correlation_id", "receipt");
export const eventIdsOfRun = indexWalk<{ eventId: string }>(EVENTS, "run_id", "receipt");

const OURS = `${unindexed("tenant")} = :tenant`;

/** The executions that an id names: as their own, as their command's, or as that of a run that they wait for. */
export const executionsNamed = sql<
  { tenant: string; id: string; executionId: string },
  { id: string; correlationId: string }
>(`
  SELECT id, correlation_id FROM executions WHERE id = :executionId AND ${OURS}
  UNION ALL
  SELECT id, correlation_id FROM executions WHERE command_id = :id AND ${OURS}
  UNION ALL
  SELECT e.id, e.correlation_id FROM waits w CROSS JOIN executions e
  WHERE w.run_id = :id AND e.id = w.execution_id AND ${OURS}
  LIMIT 10`);

/**
 * Likewise the messages: an event by its own id or its run's, and a delivery by its id or its correlation's.
 * An event with no correlation is its own, as it is for its deliveries.
 */
export const messagesNamed = sql<{ tenant: string; id: string }, { correlationId: string }>(`
  SELECT COALESCE(correlation_id, event_id) AS correlation_id FROM received_events WHERE event_id = :id AND ${OURS}
  UNION ALL
  SELECT correlation_id FROM outbox WHERE id = :id AND ${OURS}
  UNION ALL
  SELECT COALESCE(correlation_id, event_id) FROM received_events WHERE run_id = :id AND ${OURS}
  UNION ALL
  SELECT correlation_id FROM outbox WHERE correlation_id = :id AND ${OURS}
  LIMIT 1`);

export interface Queue {
  count: number;
  since: number | null;
}

export const workQueueOf = sql<{ tenant: string }, Queue>(`
  SELECT COUNT(*) AS count, MIN(since) AS since
  FROM (SELECT since FROM work WHERE worker_id IS NULL AND tenant = :tenant LIMIT ${MOST_COUNTED}) ready`);

export const wholeWorkQueue = sql<object, Queue>(
  "SELECT COUNT(*) AS count, MIN(since) AS since FROM work WHERE worker_id IS NULL",
);

export const countHeldWork = sql<object, { count: number }>(
  "SELECT COUNT(*) AS count FROM work WHERE worker_id IS NOT NULL",
);

export const liveWorkers = sql<{ tenant: string | null }, { count: number; slots: number }>(`
  SELECT COUNT(*) AS count, CAST(COALESCE(SUM(concurrency), 0) AS BIGINT) AS slots FROM workers
  WHERE expires_at >= :dbNow AND tenant = COALESCE(:tenant, tenant)`);
