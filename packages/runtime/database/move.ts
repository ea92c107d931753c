import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type Sqlite from "better-sqlite3";
import type { Client } from "pg";
import { StartupError } from "../startup-error.ts";
import type { StoreSchema } from "./migrations.ts";
import { describeUrl, inTransaction, migratePostgres, namespaceOf } from "./postgres/connection.ts";
import type { SqlValue } from "./sql.ts";
import { schemasIn } from "./sqlite/backup.ts";
import { connectSqlite, MOVED_MARKER, type SqliteConnection } from "./sqlite/open.ts";

const BATCH_ROWS = 2000;
const BATCH_CHARACTERS = 16 * 1024 * 1024;

export interface MovedTable {
  service: string;
  table: string;
  rows: number;
}

/**
 * Copies a stopped SQLite installation into an empty PostgreSQL, all or nothing, and marks the folder
 * so that it is not served again by mistake. Both databases have the same tables, so rows go as they are.
 */
export async function moveToPostgres(
  folder: string,
  schemas: StoreSchema[],
  url: string,
): Promise<MovedTable[]> {
  const sources = new Map<StoreSchema, SqliteConnection>();
  try {
    // Opening them as a server proves that none is running, and keeps one from starting.
    for (const schema of schemasIn(folder, schemas))
      sources.set(schema, await connectSqlite(schema, { folder, role: "server" }));
    const moved = await inTransaction(url, async (client) => {
      const tables: MovedTable[] = [];
      for (const [schema, { connection }] of sources) {
        await migratePostgres(client, schema);
        for (const table of tablesOf(connection)) {
          await requireEmpty(client, schema, table);
          tables.push({ service: schema.name, table, rows: await copyTable(connection, client, table) });
        }
      }
      return tables;
    });
    writeFileSync(join(folder, MOVED_MARKER), `Moved to PostgreSQL at ${describeUrl(url)}\n`, {
      flush: true,
    });
    return moved;
  } finally {
    for (const { close } of sources.values()) close();
  }
}

function tablesOf(source: Sqlite.Database): string[] {
  const query =
    "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite_%' AND name <> 'migrations'";
  return source.prepare<[], string>(query).pluck().all();
}

async function requireEmpty(target: Client, schema: StoreSchema, table: string): Promise<void> {
  await target.query(`LOCK TABLE ${table}`);
  if ((await target.query(`SELECT 1 FROM ${table} LIMIT 1`)).rowCount === 0) return;
  throw new StartupError(
    `${namespaceOf(schema)}.${table} already has rows. Move into an empty database. Nothing was changed.`,
  );
}

async function copyTable(source: Sqlite.Database, target: Client, table: string): Promise<number> {
  const select = source.prepare<[], SqlValue[]>(`SELECT * FROM ${table}`).raw();
  const columns = select.columns();
  const arrays = columns.map(({ type }, index) => `$${index + 1}::${type}[]`);
  const insert = `INSERT INTO ${table} (${columns.map(({ name }) => name).join(", ")}) SELECT * FROM unnest(${arrays.join(", ")})`;

  let copied = 0;
  let batch: SqlValue[][] = [];
  let characters = 0;
  const flush = async (): Promise<void> => {
    const { rowCount } = await target.query(
      insert,
      columns.map((_, index) => batch.map((row) => row[index])),
    );
    copied += rowCount ?? 0;
    batch = [];
    characters = 0;
  };
  for (const row of select.iterate()) {
    batch.push(row);
    for (const value of row) characters += typeof value === "string" ? value.length : 8;
    if (batch.length === BATCH_ROWS || characters > BATCH_CHARACTERS) await flush();
  }
  await flush();
  await target.query(`ANALYZE ${table}`);
  return copied;
}
