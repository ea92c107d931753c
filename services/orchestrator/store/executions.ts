import {
  type Database,
  fromJsonColumn,
  type Listing,
  type Query,
  sql,
  toJsonColumn,
  toTextColumn,
  unindexed,
} from "@waybill/runtime";
import type { ExecutionError, Start } from "../engine/history.ts";
import type { Execution, ExecutionStatus } from "../engine/state.ts";

interface Progress {
  id: string;
  status: ExecutionStatus;
  seq: number;
  updatedAt: number;
  endedAt: number | null;
  output: string | null;
  error: string | null;
}

export interface ExecutionRow extends Progress {
  tenant: string;
  createdAt: number;
  requestDigest: string | null;
  start: string;
}

// This row is written at every step, so what never changes, the input above all, is read from the
// first history entry instead.
export const WITH_START = `
  SELECT e.*, h.data AS start FROM executions e JOIN history h ON h.execution_id = e.id AND h.seq = 1`;

export const executionListing: Listing = {
  select: WITH_START,
  key: "e.id",
  order: "DESC",
  selective: ["correlation_id", "trace_id", "parent_id"],
};

const TENANT = unindexed("e.tenant");

const executionById = sql<{ id: string }, ExecutionRow>(`${WITH_START} WHERE e.id = :id`);

export const executionByKey = sql<{ tenant: string; workflow: string; idempotencyKey: string }, ExecutionRow>(
  `${WITH_START} WHERE e.idempotency_key = :idempotencyKey AND ${TENANT} = :tenant AND ${unindexed("e.workflow")} = :workflow`,
);

/** The one with the command's id comes first. */
export const executionsOfCommand = sql<
  { tenant: string; commandId: string; commandKey?: string },
  ExecutionRow
>(`
  ${WITH_START} WHERE e.command_id = :commandId AND ${TENANT} = :tenant
  UNION ALL
  ${WITH_START} WHERE e.command_key = :commandKey AND ${TENANT} = :tenant`);

export async function findExecution(db: Database, id: string): Promise<Execution | undefined> {
  const [row] = await db.read(executionById({ id: toTextColumn(id) }));
  return row && toExecution(row);
}

/** The `+ 0` keeps the planner from walking the index of ended executions. */
export const endedExecution = sql<{ id: string }, { id: string }>(
  "SELECT id FROM executions WHERE id = :id AND ended_at + 0 IS NOT NULL",
);

export const expiredExecutions = sql<{ cutoff: number; limit: number }, { id: string }>(
  "SELECT id FROM executions WHERE ended_at < :cutoff LIMIT :limit",
);

export const deleteExecution = sql<{ id: string; cutoff: number }>(
  "DELETE FROM executions WHERE id = :id AND ended_at < :cutoff",
);

const insert = sql<Progress & Record<string, string | number | null>>(`
  INSERT INTO executions (id, tenant, workflow, correlation_id, trace_id, idempotency_key, command_id, command_key,
                          request_digest, parent_id, status, seq, created_at, updated_at, ended_at, output, error)
  VALUES (:id, :tenant, :workflow, :correlationId, :traceId, :idempotencyKey, :commandId, :commandKey,
          :requestDigest, :parentId, :status, :seq, :createdAt, :updatedAt, :endedAt, :output, :error)
  ON CONFLICT DO NOTHING`);

const update = sql<Progress & { seen: number }>(`
  UPDATE executions
  SET status = :status, seq = :seq, updated_at = :updatedAt, ended_at = :endedAt, output = :output, error = :error
  WHERE id = :id AND seq = :seen`);

/** SQLite rewrites the index entries of every column that is set, even to the value that it has. */
const advance = sql<Pick<Progress, "id" | "seq" | "updatedAt"> & { seen: number }>(
  "UPDATE executions SET seq = :seq, updated_at = :updatedAt WHERE id = :id AND seq = :seen",
);

/** Changes nothing if there is an execution with this idempotency key, or for this command. */
export function insertExecution(execution: Execution, requestDigest: string | null): Query {
  const { tenant, workflow, createdAt } = execution;
  return insert({
    tenant,
    workflow,
    correlationId: toTextColumn(execution.correlationId),
    traceId: traceIdOf(execution),
    idempotencyKey: toTextColumn(execution.idempotencyKey) ?? null,
    commandId: toTextColumn(execution.origin?.command.id) ?? null,
    commandKey: toTextColumn(execution.origin?.command.idempotencyKey) ?? null,
    requestDigest,
    parentId: execution.parent?.executionId ?? null,
    createdAt,
    ...progressOf(execution),
  });
}

/** Changes nothing if the history has grown since `before`. */
export function updateExecution(before: Execution, after: Execution): Query {
  const { id, seq, updatedAt, status, endedAt, output, error } = after;
  const seen = before.seq;
  const same =
    status === before.status &&
    endedAt === before.endedAt &&
    output === before.output &&
    error === before.error;
  return same ? advance({ id, seq, updatedAt, seen }) : update({ seen, ...progressOf(after) });
}

export function traceIdOf({ traceparent }: Start): string {
  return traceparent.slice(3, 35);
}

function progressOf({ id, status, seq, updatedAt, endedAt, output, error }: Execution): Progress {
  return { id, status, seq, updatedAt, endedAt, output: toJsonColumn(output), error: toJsonColumn(error) };
}

export function toExecution(row: ExecutionRow): Execution {
  const { status, seq, createdAt, updatedAt, endedAt } = row;
  const outcome = { output: fromJsonColumn(row.output), error: fromJsonColumn<ExecutionError>(row.error) };
  return { ...fromJsonColumn<Start>(row.start), ...outcome, status, seq, createdAt, updatedAt, endedAt };
}
