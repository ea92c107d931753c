import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { describeThrown } from "@waybill/protocol";
import Sqlite from "better-sqlite3";
import { StartupError } from "../startup-error.ts";
import type { Clock } from "../time/clock.ts";
import { type Database, notifyCommitted, storeUnavailable, type Write } from "./database.ts";
import { GroupCommit } from "./group-commit.ts";
import { migrate, type StoreSchema } from "./migrations.ts";
import { camelCase, type Query, replaceParameters, type SqlValue, type Statement } from "./sql.ts";

export interface SqliteOptions {
  /** The folder that holds `<schema name>.db`. */
  folder: string;
  /** A server claims the file, so that no second one serves from it. A tool works beside the server. */
  role: "server" | "tool";
}

const UNAVAILABLE = /^SQLITE_(FULL|IOERR|BUSY|LOCKED|NOMEM|CANTOPEN|READONLY)/;

export function sqliteFile(folder: string, schema: StoreSchema): string {
  return join(folder, `${schema.name}.db`);
}

export async function openSqlite(
  schema: StoreSchema,
  options: SqliteOptions,
  clock: Clock,
): Promise<Database> {
  const file = sqliteFile(options.folder, schema);
  const opened: Sqlite.Database[] = [];
  try {
    mkdirSync(options.folder, { recursive: true, mode: 0o700 });
    if (options.role === "server") opened.push(claim(file));
    const connection = new Sqlite(file);
    opened.unshift(connection);
    connection.exec(`
      PRAGMA journal_mode = WAL;
      PRAGMA synchronous = FULL;
      PRAGMA fullfsync = ON;
      PRAGMA wal_autocheckpoint = 4000;
      PRAGMA journal_size_limit = 33554432;
      BEGIN IMMEDIATE`);
    await migrate(
      {
        exec: (script) => void connection.exec(script),
        scalar: (query) => connection.prepare(query).pluck().get(),
      },
      schema,
    );
    connection.exec("COMMIT");
    return new SqliteDatabase(connection, clock, () => closeAll(opened));
  } catch (error) {
    closeAll(opened);
    if (error instanceof StartupError) throw error;
    throw new StartupError(`Cannot open ${file}: ${describeThrown(error)}. Check the "data" setting.`);
  }
}

function closeAll(connections: Sqlite.Database[]): void {
  for (const connection of connections) connection.close();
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

interface Prepared {
  handle: Sqlite.Statement<SqlValue[], SqlValue[]>;
  parameters: string[];
  columns: string[];
}

class SqliteDatabase implements Database {
  readonly #connection: Sqlite.Database;
  readonly #clock: Clock;
  readonly #release: () => void;
  readonly #prepared = new WeakMap<Statement, Prepared>();
  readonly #groups: GroupCommit<() => unknown, unknown>;

  constructor(connection: Sqlite.Database, clock: Clock, release: () => void) {
    this.#connection = connection;
    this.#clock = clock;
    this.#release = release;
    const transaction = connection.transaction((jobs: (() => unknown)[]) => jobs.map((job) => job()));
    this.#groups = new GroupCommit(clock, (jobs) => this.#attempt(() => transaction.immediate(jobs)));
  }

  async read<Row>(query: Query<Row>): Promise<Row[]> {
    return this.#attempt(() => this.#rows(query));
  }

  async commit(write: Write): Promise<boolean> {
    const held = await this.#groups.add(() => {
      if (write.guard && this.#run(write.guard) === 0) return false;
      for (const query of write.queries ?? []) this.#run(query);
      return true;
    }, write.unhurried);
    if (held) notifyCommitted(write);
    return held === true;
  }

  change<Row>(query: Query<Row>): Promise<Row[]> {
    return this.#groups.add(() => this.#rows(query)) as Promise<Row[]>;
  }

  async close(): Promise<void> {
    await this.#groups.drain();
    this.#release();
  }

  #attempt<Result>(work: () => Result): Result {
    if (!this.#connection.open) throw storeUnavailable("it is closed");
    try {
      return work();
    } catch (error) {
      throw error instanceof Sqlite.SqliteError && UNAVAILABLE.test(error.code)
        ? storeUnavailable(error)
        : error;
    }
  }

  #run(query: Query): number {
    const prepared = this.#prepare(query.statement);
    return prepared.handle.run(...this.#values(prepared, query)).changes;
  }

  #rows<Row>(query: Query<Row>): Row[] {
    const prepared = this.#prepare(query.statement);
    if (!prepared.handle.reader) {
      this.#run(query);
      return [];
    }
    return prepared.handle.all(...this.#values(prepared, query)).map((values) => {
      const row: Record<string, SqlValue | undefined> = {};
      for (const [index, column] of prepared.columns.entries()) row[column] = values[index];
      return row as Row;
    });
  }

  #values({ parameters }: Prepared, { params }: Query): SqlValue[] {
    return parameters.map((name) => (name === "dbNow" ? this.#clock.now() : (params[name] ?? null)));
  }

  #prepare(statement: Statement): Prepared {
    const known = this.#prepared.get(statement);
    if (known) return known;
    const parameters: string[] = [];
    // With one writer at a time there are no locked rows to skip.
    const text = replaceParameters(statement.text.replace("FOR UPDATE SKIP LOCKED", ""), (name) => {
      parameters.push(name);
      return "?";
    });
    const handle = this.#connection.prepare<SqlValue[], SqlValue[]>(text);
    const columns = handle.reader ? handle.raw().columns() : [];
    const prepared = { handle, parameters, columns: columns.map(({ name }) => camelCase(name)) };
    this.#prepared.set(statement, prepared);
    return prepared;
  }
}
