import { stringifyJson } from "@waybill/protocol";
import { type Database, fromJsonColumn, type Query, sql } from "@waybill/runtime";
import type { Entry } from "../engine/history.ts";

interface HistoryRow {
  executionId: string;
  seq: number;
  type: Entry["type"];
  time: number;
  actor: string;
  stepId: string | null;
  data: string;
}

const insert = sql<HistoryRow>(`
  INSERT INTO history (execution_id, seq, type, time, actor, step_id, data)
  VALUES (:executionId, :seq, :type, :time, :actor, :stepId, :data)`);

const entriesAfter = sql<{ id: string; after: number; limit: number }, HistoryRow>(
  "SELECT * FROM history WHERE execution_id = :id AND seq > :after ORDER BY seq LIMIT :limit",
);

export const deleteHistory = sql<{ id: string }>("DELETE FROM history WHERE execution_id = :id");

export function appendEntry(executionId: string, entry: Entry): Query {
  const { seq, type, time } = entry;
  // A name may come from outside, and PostgreSQL stores no NUL.
  const actor = entry.actor.replaceAll("\0", "\ufffd");
  const stepId = ("stepId" in entry ? entry.stepId : undefined) ?? null;
  return insert({ executionId, seq, type, time, actor, stepId, data: stringifyJson(entry.data) });
}

export function historyRows(
  db: Database,
  id: string,
  after: number,
  limit = 2 ** 31 - 1,
): Promise<HistoryRow[]> {
  return db.read(entriesAfter({ id, after, limit }));
}

export async function readHistory(db: Database, id: string, after: number, limit?: number): Promise<Entry[]> {
  return (await historyRows(db, id, after, limit)).map(toEntry);
}

export function toEntry({ seq, type, time, actor, stepId, data }: HistoryRow): Entry {
  return {
    seq,
    type,
    time,
    actor,
    ...(stepId === null ? {} : { stepId }),
    data: fromJsonColumn(data),
  } as Entry;
}
