import { type Database, type Query, sql } from "@waybill/runtime";
import type { Topic } from "../contract.ts";

/** How many rows one query finds the tenants of. */
export const LOOKUP_SIZE = 50;

export interface Table {
  topic: Topic;
  /** For writes that do not name the tenant: the parameter that names the row, and how to ask whose it is. */
  owners?: { key: string; of(db: Database, keys: string[]): Promise<string[]> };
}

const SLOTS = Array.from({ length: LOOKUP_SIZE }, (_, index) => `key${index}`);

function keyed(name: string, topic: Topic, column = "id", key = "id"): [string, Table] {
  const select = sql<Record<string, string | undefined>, { tenant: string }>(
    `SELECT tenant FROM ${name} WHERE ${column} IN (${SLOTS.map((slot) => `:${slot}`).join(", ")})`,
  );
  const of = async (db: Database, keys: string[]): Promise<string[]> => {
    const rows = await db.read(
      select(Object.fromEntries(SLOTS.map((slot, at) => [slot, keys[at] ?? keys[0]]))),
    );
    return rows.map(({ tenant }) => tenant);
  };
  return [name, { topic, owners: { key, of } }];
}

const TABLES = new Map<string, Table>([
  keyed("executions", "executions"),

  keyed("subscriptions", "subscriptions"),
  keyed("outbox", "deliveries"),
  keyed("orchestrator_outbox", "deliveries"),
  keyed("orchestrator_runs", "runs", "run_id", "runId"),
  ["schedules", { topic: "schedules" }],
  ["tasks", { topic: "tasks" }],
  ["workflows", { topic: "workflows" }],
  ["workers", { topic: "workers" }],
  ["open_breakers", { topic: "runs" }],
  // This is how an orchestrator that is apart learns of runs.
  ["received_events", { topic: "runs" }],
]);

const written = new WeakMap<Query["statement"], Table | null>();

/** The table that a statement writes, if the console shows it. */
export function tableOf({ statement }: Query): Table | null {
  let table = written.get(statement);
  if (table === undefined) {
    const name = /^\s*(?:INSERT INTO|UPDATE|DELETE FROM) (\w+)/.exec(statement.text)?.[1];
    table = TABLES.get(name ?? "") ?? null;
    written.set(statement, table);
  }
  return table;
}
