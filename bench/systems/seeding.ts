// Fills a store in a minute instead of an hour: a real server does a thing once, and its rows are copied.
import { hash } from "node:crypto";
import { closeSync, fsyncSync, mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type Sqlite from "better-sqlite3";
import type { Client } from "../harness/client.ts";
import type { Sandbox } from "../harness/sandbox.ts";
import { openStore, serving } from "./waybill.ts";

/** How many runs, or sleeping executions, a full store holds. */
export const MANY = Number(process.env.BENCH_STORED_RUNS || 1_000_000);
if (!Number.isInteger(MANY) || MANY < 100)
  throw new Error("BENCH_STORED_RUNS must be a whole number, 100 or more.");

const UUID = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/g;

/** `id` is that of the run or the execution. */
type Ids = Record<"id" | "commandId" | "correlationId" | "traceId", string>;
type Row = Record<string, string | number | null>;

export interface Recipe {
  what: string;
  /** The copies' times are spread over this long before now. */
  spreadMs: number;
  /** Has the server store the original, and returns its ids. */
  original(client: Client, sandbox: Sandbox): Promise<Partial<Ids>>;
}

/** Of copy `n`. As in real life, Waybill's own ids rise with time, and a caller's are in no order. */
export function idsOf(n: number): Ids {
  const digest = hash("sha256", String(n));
  return {
    id: `${n.toString(16).padStart(8, "0")}-0000-7000-8000-${digest.slice(0, 12)}`,
    traceId: digest.slice(0, 32),
    commandId: `command-${digest.slice(32, 52)}`,
    correlationId: `order-${digest.slice(44)}`,
  };
}

/** A data folder in which every row that mentions the original, in any table, is there `count` times. */
export async function seed({ what, spreadMs, original }: Recipe, count: number): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "store-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  console.error(`Storing ${count.toLocaleString("en-US")} ${what} in ${folder}`);
  const named = Object.entries(await serving(folder, original));
  const stands: Stands = new Map(named.map(([name, id]) => [id, (ids) => ids[name as keyof Ids]]));
  const mentions = (row: Row): boolean => named.some(([, id]) => JSON.stringify(row).includes(id));

  for (const service of ["executor", "orchestrator"] as const) {
    const db = openStore(folder, service);
    // Only while the copies are made. The server sets its own.
    db.unsafeMode().exec("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -262144");
    db.exec("DELETE FROM tallies; DELETE FROM tally_cursors");
    const tables = db
      .prepare<[], string>("SELECT name FROM sqlite_schema WHERE type = 'table'")
      .pluck()
      .all();
    for (const table of tables) {
      const rows = db.prepare<[], Row>(`SELECT * FROM ${table}`).all();
      const originals = rows.filter(mentions);
      if (originals.length === 0) continue;
      const others = rows.filter((row) => !mentions(row));
      refill(db, table, copies(others, originals, stands, count, spreadMs));
    }
    if (service === "orchestrator") db.exec("UPDATE feed_bounds SET head = (SELECT COUNT(*) FROM feed)");
    db.close();
    flush(db.name);
  }
  return folder;
}

/** For each id in the original's rows, what stands in its place in a copy. */
type Stands = Map<string, (ids: Ids) => string>;

function* copies(
  others: Row[],
  originals: Row[],
  stands: Stands,
  count: number,
  spreadMs: number,
): Iterable<Row[string][]> {
  // The ids that the recipe does not know, such as an event's, differ from the main one in a digit.
  for (const [id] of JSON.stringify(originals).matchAll(UUID)) {
    const version = `-7${stands.size.toString(16).padStart(3, "0")}-`;
    if (!stands.has(id)) stands.set(id, (ids) => ids.id.replace("-7000-", version));
  }
  const anyId = new RegExp(`(${[...stands.keys()].join("|")})`);
  const copier = ([column, value]: [string, Row[string]]): ((ids: Ids, n: number) => Row[string]) => {
    if (typeof value === "number" && column === "position") return (_, n) => value + n * originals.length;
    if (typeof value === "number" && column.endsWith("_at"))
      return (_, n) => value - Math.round((1 - n / count) * spreadMs);
    if (typeof value !== "string" || !anyId.test(value)) return () => value;
    const pieces = value.split(anyId).map((piece) => stands.get(piece) ?? (() => piece));
    return (ids) => pieces.reduce((text, piece) => text + piece(ids), "");
  };
  const templates = originals.map((row) => Object.entries(row).map(copier));

  yield* others.map(Object.values);
  for (let n = 0; n < count; n++) {
    const ids = idsOf(n);
    for (const template of templates) yield template.map((copy) => copy(ids, n));
  }
}

/** Indexes are built afterwards, which is quicker. */
function refill(db: Sqlite.Database, table: string, rows: Iterable<Row[string][]>): void {
  const indexes = db
    .prepare<[string], { name: string; sql: string }>(
      "SELECT name, sql FROM sqlite_schema WHERE type = 'index' AND tbl_name = ? AND sql IS NOT NULL",
    )
    .all(table);
  const columns = db.prepare(`SELECT * FROM ${table}`).columns();
  const insert = db.prepare(`INSERT INTO ${table} VALUES (${columns.map(() => "?").join(", ")})`);
  db.transaction(() => {
    for (const { name } of indexes) db.exec(`DROP INDEX ${name}`);
    db.exec(`DELETE FROM ${table}`);
    for (const row of rows) insert.run(row);
    for (const { sql } of indexes) db.exec(sql);
  })();
}

/** Otherwise the system would write these gigabytes out during the next measurement. */
function flush(file: string): void {
  const fd = openSync(file, "r+");
  fsyncSync(fd);
  closeSync(fd);
}
