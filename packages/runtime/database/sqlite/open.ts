import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { describeThrown } from "@waybill/protocol";
import Sqlite from "better-sqlite3";
import { StartupError } from "../../startup-error.ts";
import type { Clock } from "../../time/clock.ts";
import type { Database } from "../database.ts";
import { migrate, type StoreSchema } from "../migrations.ts";
import { SqliteDatabase } from "./database.ts";
import { DURABILITY, inlineWriter, threadWriter } from "./writer.ts";

export interface SqliteOptions {
  /** The folder that holds `<schema name>.db`. */
  folder: string;
  /** A server claims the file, so that no second one serves from it. A tool works beside the server. */
  role: "server" | "tool";
}

export interface SqliteConnection {
  connection: Sqlite.Database;
  close(): void;
}

/** Left in a folder whose data now lives in PostgreSQL. Serving from both would run everything twice. */
export const MOVED_MARKER = "MOVED";

export function sqliteFile(folder: string, schema: StoreSchema): string {
  return join(folder, `${schema.name}.db`);
}

export async function openSqlite(
  schema: StoreSchema,
  options: SqliteOptions,
  clock: Clock,
): Promise<Database> {
  const { connection, close } = await connectSqlite(schema, options);
  return new SqliteDatabase(connection, await threadWriter(connection.name), clock, close);
}

/** For simulations: the same store, gone when it is closed. */
export async function openSqliteInMemory(schema: StoreSchema, clock: Clock): Promise<Database> {
  const connection = new Sqlite(":memory:");
  await migrateSqlite(connection, schema);
  return new SqliteDatabase(connection, inlineWriter(connection), clock, () => connection.close());
}

/** A connection to a store that is at the newest version. */
export async function connectSqlite(
  schema: StoreSchema,
  { folder, role }: SqliteOptions,
): Promise<SqliteConnection> {
  const file = sqliteFile(folder, schema);
  const marker = join(folder, MOVED_MARKER);
  if (existsSync(marker)) {
    throw new StartupError(
      `The data in ${folder} was moved to PostgreSQL: use --database-url. ` +
        `To go back to it as it was then, delete ${marker}.`,
    );
  }
  const opened: Sqlite.Database[] = [];
  const close = (): void => {
    for (const connection of opened) connection.close();
  };
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (role === "server") opened.push(claim(file));
    const connection = new Sqlite(file);
    opened.unshift(connection);
    connection.exec(`PRAGMA journal_mode = WAL; ${DURABILITY}`);
    await migrateSqlite(connection, schema);
    return { connection, close };
  } catch (error) {
    close();
    if (error instanceof StartupError) throw error;
    throw new StartupError(`Cannot open ${file}: ${describeThrown(error)}. Check the "data" setting.`);
  }
}

async function migrateSqlite(connection: Sqlite.Database, schema: StoreSchema): Promise<void> {
  connection.exec("BEGIN IMMEDIATE");
  await migrate(
    {
      exec: (script) => void connection.exec(script),
      scalar: (query) => connection.prepare(query).pluck().get(),
    },
    schema,
  );
  connection.exec("COMMIT");
}

/** The operating system drops this lock when the process dies, however it dies. */
function claim(file: string): Sqlite.Database {
  const lock = new Sqlite(`${file}.lock`, { timeout: 1000 });
  try {
    return lock.exec("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE");
  } catch (error) {
    lock.close();
    if (!(error instanceof Sqlite.SqliteError && error.code === "SQLITE_BUSY")) throw error;
    throw new StartupError(
      `Another Waybill process is using ${file}. Stop it, or choose another --data folder.`,
    );
  }
}
