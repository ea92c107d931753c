import { excerpt, type Json, parseJson, stringifyJson } from "@waybill/protocol";
import { type Database, type Query, sql } from "@waybill/runtime";

// A run's heartbeats are one row: a line of JSON for each, newest first, cut off at a fixed length.
// So one statement both adds and forgets, however many arrive at once.

const LOG_CHARACTERS = 4096;
const PROGRESS_CHARACTERS = 256;
const MOST_SHOWN = 20;

export interface Beat {
  at: number;
  phase?: string;
  progress?: Json;
}

const append = sql<{ runId: string; line: string }>(`
  INSERT INTO heartbeats (run_id, total, log) VALUES (:runId, 1, :line)
  ON CONFLICT (run_id) DO UPDATE
  SET total = heartbeats.total + 1, log = substr(excluded.log || heartbeats.log, 1, ${LOG_CHARACTERS})`);

const logOf = sql<{ runId: string }, { total: number; log: string }>(
  "SELECT total, log FROM heartbeats WHERE run_id = :runId",
);

export const deleteHeartbeats = sql<{ runId: string }>("DELETE FROM heartbeats WHERE run_id = :runId");

export function logHeartbeat(runId: string, { at, phase, progress }: Beat): Query {
  const text = stringifyJson(progress ?? null);
  const short = text.length > PROGRESS_CHARACTERS ? excerpt(text, PROGRESS_CHARACTERS) : progress;
  return append({ runId, line: `${stringifyJson({ at, phase, progress: short ?? undefined })}\n` });
}

/** How many there have been, and the latest, each with its number from 1. */
export async function readHeartbeats(
  db: Database,
  runId: string,
): Promise<{ total: number; latest: (Beat & { number: number })[] }> {
  const [{ total, log } = { total: 0, log: "" }] = await db.read(logOf({ runId }));
  const lines = log.split("\n").slice(0, -1).slice(0, MOST_SHOWN);
  const latest = lines.map((line, age) => ({ ...(parseJson(line) as unknown as Beat), number: total - age }));
  return { total, latest: latest.reverse() };
}
