import Sqlite from "better-sqlite3";
import type { Clock } from "../../time/clock.ts";
import { type Database, notifyCommitted, storeUnavailable, type Write } from "../database.ts";
import { GroupCommit } from "../group-commit.ts";
import { camelCase, type Query, replaceParameters, type SqlValue, type Statement, toRows } from "../sql.ts";
import { WalLimit } from "./wal-limit.ts";

const UNAVAILABLE = /^SQLITE_(FULL|IOERR|BUSY|LOCKED|NOMEM|CANTOPEN|READONLY)/;

interface Prepared {
  handle: Sqlite.Statement<SqlValue[], SqlValue[]>;
  parameters: string[];
  columns: string[];
}

/** One connection does all the work, so no read of ours can hold the WAL open. */
export class SqliteDatabase implements Database {
  readonly #connection: Sqlite.Database;
  readonly #clock: Clock;
  readonly #release: () => void;
  readonly #prepared = new WeakMap<Statement, Prepared>();
  readonly #groups: GroupCommit<() => unknown, unknown>;

  constructor(connection: Sqlite.Database, clock: Clock, release: () => void) {
    this.#connection = connection;
    this.#clock = clock;
    this.#release = release;
    const wal = new WalLimit(connection, clock);
    const transaction = connection.transaction((jobs: (() => unknown)[]) => jobs.map((job) => job()));
    this.#groups = new GroupCommit(clock, async (jobs) => {
      if (wal.isExceeded()) await wal.reset();
      return this.#attempt(() => transaction.immediate(jobs));
    });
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
    return toRows(prepared.columns, prepared.handle.all(...this.#values(prepared, query)));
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
