import { sql } from "@waybill/runtime";
import { type ExecutionRow, WITH_START } from "./executions.ts";
import type { TaskRow } from "./tasks.ts";

const PROCESS_NAMES = "SELECT name FROM workflows WHERE tenant = :tenant AND format = 'opensop'";
const INSTANCES = `e.tenant = :tenant AND e.workflow IN (${PROCESS_NAMES})`;

/** An empty `process` or `state` matches any. */
const MATCHING = `${INSTANCES} AND (:process = '' OR e.workflow = :process)
  AND (:state = '' OR :state = CASE WHEN e.status IN ('waiting', 'paused') THEN 'running' ELSE e.status END)`;

interface Filter {
  tenant: string;
  process: string;
  state: string;
}

/** The default version of each. */
export const processListing = sql<{ tenant: string }, { name: string; revision: number }>(`
  SELECT name, revision FROM workflows w
  WHERE tenant = :tenant AND format = 'opensop'
    AND revision = (SELECT MAX(revision) FROM workflows WHERE tenant = w.tenant AND name = w.name)
  ORDER BY name`);

export const instancePage = sql<Filter & { limit: number; offset: number }, ExecutionRow>(
  `${WITH_START} WHERE ${MATCHING} ORDER BY e.id DESC LIMIT :limit OFFSET :offset`,
);

export const instanceCount = sql<Filter, { total: number }>(
  `SELECT COUNT(*) AS total FROM executions e WHERE ${MATCHING}`,
);

/** Those that began since a time or have not ended, newest first. */
export const recentInstances = sql<
  { tenant: string; since: number; before: string; limit: number },
  ExecutionRow
>(`
  ${WITH_START} WHERE ${INSTANCES} AND e.id < :before AND (e.created_at >= :since OR e.ended_at IS NULL)
  ORDER BY e.id DESC LIMIT :limit`);

/** The pattern only narrows the search. Oldest first. */
export const awaitingWorkers = sql<
  { tenant: string; process: string; limit: number },
  { executionId: string }
>(`
  SELECT t.execution_id FROM tasks t JOIN executions e ON e.id = t.execution_id
  WHERE t.tenant = :tenant AND t.status = 'pending' AND t.task LIKE '%_Worker","correlationId"%'
    AND (:process = '' OR e.workflow = :process)
  ORDER BY t.id LIMIT :limit`);

/** Of every tenant: the assignee holds a random id, which is all that its sender has. */
export const taskOfAssignee = sql<{ assignee: string }, TaskRow>(
  "SELECT * FROM tasks WHERE assignee = :assignee ORDER BY id DESC LIMIT 1",
);
