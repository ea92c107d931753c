import { hash } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import type { Client } from "../harness/client.ts";
import { Sandbox } from "../harness/sandbox.ts";
import { eventsStored, startWaybill } from "./waybill.ts";

/** The runs are spread over this long, which is inside the retention period. */
const SPREAD_MS = 6 * 86_400_000;
const MOST_TALLY_POLLS = 1200;

const TABLES = {
  executor: ["orchestrator_runs", "orchestrator_outbox"],
  orchestrator: ["received_events"],
};

type Ids = Record<"runId" | "eventId" | "receipt" | "commandId" | "correlationId" | "traceId", string>;
type Row = Record<string, string | number | null>;

/** As in real life, Waybill's own ids rise with time, and those that a caller chooses are in no order. */
export function idsOf(n: number): Ids {
  const digest = hash("sha256", String(n));
  const own = (kind: number): string =>
    `${n.toString(16).padStart(8, "0")}-0000-700${kind}-8000-${digest.slice(0, 12)}`;
  return {
    runId: own(1),
    eventId: own(2),
    receipt: own(3),
    traceId: digest.slice(0, 32),
    commandId: `command-${digest.slice(32, 52)}`,
    correlationId: `order-${digest.slice(44)}`,
  };
}

const stores = new Map<number, Promise<string>>();

/** A data folder with this many ended runs. It is made once, and removed when the process ends. */
export function storeWith(count: number): Promise<string> {
  const store = stores.get(count) ?? makeStore(count);
  stores.set(count, store);
  return store;
}

async function makeStore(count: number): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "waybill-bench-store-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  console.error(`Storing ${count.toLocaleString("en-US")} runs in ${folder}`);

  const original = await serving(folder, async (client, sandbox) => {
    const { commandId, correlationId, traceId } = idsOf(-1);
    const target = "trn:openact:default:action/core/echo";
    const command = {
      schemaVersion: "0.1.0",
      id: commandId,
      timestamp: new Date().toISOString(),
      tenant: "default",
      command: "aionix.openact.action.execute",
      source: "trn:stepflow:default:engine",
      target,
      traceId,
      correlationId,
      parameters: { input: { order: 7 } },
    };
    const { runId } = JSON.parse(await client.post(`/actions/${target}/execute`, JSON.stringify(command)));
    await eventsStored(sandbox, client, 1);
    const { eventId } = JSON.parse(await client.get(`/api/v1/orchestrator/runs/${runId}`));
    return { runId, eventId, commandId, correlationId, traceId };
  });

  for (const [service, tables] of Object.entries(TABLES)) {
    const db = new Sqlite(join(folder, `${service}.db`), { fileMustExist: true });
    // Only while the copies are made. The server sets its own.
    db.exec("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -262144");
    db.exec("DELETE FROM tallies; DELETE FROM tally_cursors");
    for (const table of tables) multiply(db, table, original, count);
    db.close();
  }

  // Otherwise the first rounds would share the server with its catching up.
  await serving(folder, async (client) => {
    for (let poll = 0; poll < MOST_TALLY_POLLS; poll++) {
      if (JSON.parse(await client.get("/api/v1/overview?window=7d")).warnings.length === 0)
        return sleep(1000);
      await sleep(500);
    }
    throw new Error("Gave up waiting for the overview to count the stored runs.");
  });
  return folder;
}

async function serving<Result>(
  folder: string,
  work: (client: Client, sandbox: Sandbox) => Promise<Result>,
): Promise<Result> {
  const sandbox = new Sandbox(undefined);
  try {
    return await work(await startWaybill(sandbox, { WAYBILL_DATA: folder }), sandbox);
  } finally {
    await sandbox.close();
  }
}

/** Replaces the table's one row with copies that have other ids and times. Indexes are built afterwards, which is quicker. */
function multiply(db: Sqlite.Database, table: string, original: Partial<Ids>, count: number): void {
  const row = db.prepare(`SELECT * FROM ${table}`).get() as Row;
  const names = new Map(
    Object.entries({ ...original, receipt: row.receipt }).map(([name, id]) => [id, name]),
  );
  const anyId = new RegExp(`(${[...names.keys()].filter(Boolean).join("|")})`);
  const copiers = Object.entries(row).map(([column, value]): ((ids: Ids, ageMs: number) => Row[string]) => {
    if (typeof value === "number" && column.endsWith("_at")) return (_ids, ageMs) => value - ageMs;
    if (typeof value !== "string") return () => value;
    const pieces = value.split(anyId);
    return (ids) =>
      pieces.map((piece, place) => (place % 2 ? ids[names.get(piece) as keyof Ids] : piece)).join("");
  });

  const indexes = db
    .prepare<[string], { name: string; sql: string }>(
      "SELECT name, sql FROM sqlite_schema WHERE type = 'index' AND tbl_name = ? AND sql IS NOT NULL",
    )
    .all(table);
  const insert = db.prepare(`INSERT INTO ${table} VALUES (${copiers.map(() => "?").join(", ")})`);
  db.transaction(() => {
    for (const { name } of indexes) db.exec(`DROP INDEX ${name}`);
    db.exec(`DELETE FROM ${table}`);
    for (let n = 0; n < count; n++) {
      const [ids, ageMs] = [idsOf(n), Math.round((1 - n / count) * SPREAD_MS)];
      insert.run(copiers.map((copy) => copy(ids, ageMs)));
    }
    for (const { sql } of indexes) db.exec(sql);
  })();
}
