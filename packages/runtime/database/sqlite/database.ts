import type Sqlite from "better-sqlite3";
import type { Clock } from "../../time/clock.ts";
import { type Database, notifyCommitted, storeUnavailable, type Write } from "../database.ts";
import { GroupCommit } from "../group-commit.ts";
import { camelCase, type Query, replaceParameters, type SqlValue, type Statement, toRows } from "../sql.ts";
import type { Group, Kind, Table } from "./connection.js";
import type { Writer } from "./writer.ts";

const UNAVAILABLE = /^SQLITE_(FULL|IOERR|BUSY|LOCKED|NOMEM|CANTOPEN|READONLY|PROTOCOL)/;

interface Translated {
  text: string;
  parameters: string[];
  /** Set once the writer has it. */
  number?: number;
  /** Set once it has been read with. */
  reader?: { handle: Sqlite.Statement<SqlValue[], SqlValue[]>; columns: string[] };
}

/** Reads are index look-ups and run at once on this thread. Writes go to the writer, a group at a time. */
export class SqliteDatabase implements Database {
  readonly #connection: Sqlite.Database;
  readonly #writer: Writer;
  readonly #clock: Clock;
  readonly #release: () => void;
  readonly #translations = new WeakMap<Statement, Translated>();
  readonly #groups: GroupCommit<Write | Query, boolean | Table>;
  #numbered = 0;
  #closing: Promise<void> | undefined;

  constructor(connection: Sqlite.Database, writer: Writer, clock: Clock, release: () => void) {
    this.#connection = connection;
    this.#writer = writer;
    this.#clock = clock;
    this.#release = release;
    this.#groups = new GroupCommit(clock, (work) => this.#transact(work));
  }

  get backlog(): number {
    return this.#groups.backlog;
  }

  async read<Row>(query: Query<Row>): Promise<Row[]> {
    this.#requireOpen();
    const translated = this.#translate(query.statement);
    try {
      translated.reader ??= this.#reader(translated.text);
      const { handle, columns } = translated.reader;
      return toRows(columns, handle.all(...this.#values(translated, query, [])));
    } catch (error) {
      throw classified(error);
    }
  }

  async commit(write: Write): Promise<boolean> {
    this.#requireOpen();
    const held = (await this.#groups.add(write, write.unhurried)) === true;
    if (held) notifyCommitted(write);
    return held;
  }

  async change<Row>(query: Query<Row>): Promise<Row[]> {
    this.#requireOpen();
    const { columns, rows } = (await this.#groups.add(query)) as Table;
    return toRows(columns.map(camelCase), rows);
  }

  close(): Promise<void> {
    this.#closing ??= this.#groups
      .drain()
      .then(() => this.#writer.close())
      .finally(this.#release);
    return this.#closing;
  }

  #requireOpen(): void {
    if (this.#closing) throw storeUnavailable("it is closed");
  }

  async #transact(work: (Write | Query)[]): Promise<(boolean | Table)[]> {
    const group: Group = { statements: [], tape: [] };
    const begin = (kind: Kind, calls: number): void => void group.tape.push(kind, calls);
    for (const item of work) {
      if ("statement" in item) {
        begin("rows", 1);
        this.#addCall(group, item);
        continue;
      }
      const { guard, queries = [] } = item;
      begin(guard ? "guarded" : "plain", queries.length + (guard ? 1 : 0));
      if (guard) this.#addCall(group, guard);
      for (const query of queries) this.#addCall(group, query);
    }
    try {
      return await this.#writer.run(group);
    } catch (error) {
      throw classified(error);
    }
  }

  #addCall({ statements, tape }: Group, query: Query): void {
    const translated = this.#translate(query.statement);
    if (translated.number === undefined) {
      translated.number = this.#numbered++;
      statements.push({ text: translated.text, arity: translated.parameters.length });
    }
    tape.push(translated.number);
    this.#values(translated, query, tape);
  }

  #values({ parameters }: Translated, { params }: Query, values: SqlValue[]): SqlValue[] {
    for (const name of parameters) values.push(name === "dbNow" ? this.#clock.now() : (params[name] ?? null));
    return values;
  }

  #reader(text: string): NonNullable<Translated["reader"]> {
    const handle = this.#connection.prepare<SqlValue[], SqlValue[]>(text).raw();
    return { handle, columns: handle.columns().map(({ name }) => camelCase(name)) };
  }

  #translate(statement: Statement): Translated {
    const known = this.#translations.get(statement);
    if (known) return known;
    const parameters: string[] = [];
    // With one writer at a time there are no locked rows to skip.
    const text = replaceParameters(statement.text.replace("FOR UPDATE SKIP LOCKED", ""), (name) => {
      parameters.push(name);
      // SQLite plans for the value of a bare limit, and so compiles the statement again on every run.
      return name === "limit" ? "(? + 0)" : "?";
    });
    const translated = { text, parameters };
    this.#translations.set(statement, translated);
    return translated;
  }
}

function classified(error: unknown): unknown {
  return error instanceof Error && "code" in error && UNAVAILABLE.test(String(error.code))
    ? storeUnavailable(error)
    : error;
}
