import { Problem } from "@waybill/protocol";
import type { Cancel, Clock, Database, Query, Write } from "@waybill/runtime";
import { ALL_TOPICS, type Topic } from "../contract.ts";
import { LOOKUP_SIZE, type Table, tableOf } from "./tables.ts";

export const GATHER_MS = 200;
/** Rows of one table whose tenants are looked up in a round. The console also polls, which covers the rest. */
const MAX_KEYS = 2000;
const MAX_READERS = 200;
/** A replica repeats which tenants it has readers for, and the others forget one that it no longer names. */
const INTEREST_MS = 5000;

export interface Reader {
  hint(topic: Topic): void;
  end(): void;
}

/** What one round has seen of one table. */
interface Seen {
  db: Database;
  tenants: Set<string>;
  keys: Set<string>;
}

/**
 * Tells readers which kinds of their tenant's records have changed. It watches the stores' commits, so no operation
 * has to remember to report, and it looks at none of them while no replica has a reader.
 */
export class Changes {
  readonly #clock: Clock;
  readonly #stores: Database[] = [];
  readonly #readers = new Map<string, Set<Reader>>();
  /** Tenants with a reader on another replica, and how to keep each from being forgotten. */
  readonly #elsewhere = new Map<string, Cancel>();
  #seen = new Map<Table, Seen>();
  #cancelRound: Cancel | undefined;
  #cancelInterest: Cancel | undefined;
  #closed = false;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** The same store, whose commits give hints. */
  watch(db: Database): Database {
    this.#stores.push(db);
    db.replicas?.listen("watching", (tenant) => this.#rememberInterest(tenant));
    db.replicas?.listen("changed", (hint) => {
      const [tenant = "", name] = hint.split("/");
      const topic = ALL_TOPICS.find((known) => known === name);
      if (topic) this.#tell(tenant, topic);
    });
    const isIdle = (): boolean => this.#readers.size === 0 && this.#elsewhere.size === 0;
    return {
      replicas: db.replicas,
      read: (query) => db.read(query),
      commit: (write) => (isIdle() ? db.commit(write) : this.#commit(db, write)),
      change: (query) => (isIdle() ? db.change(query) : this.#change(db, query)),
      close: () => db.close(),
    };
  }

  requireRoom(tenant: string): void {
    if (this.#closed) throw new Problem("SHUTTING_DOWN", "The process is stopping. Connect again.");
    if ((this.#readers.get(tenant)?.size ?? 0) >= MAX_READERS)
      throw new Problem(
        "OVERLOADED",
        `This process has ${MAX_READERS} live consoles of "${tenant}" already.`,
      );
  }

  add(tenant: string, reader: Reader): Cancel {
    const peers = this.#readers.get(tenant) ?? new Set();
    this.#readers.set(tenant, peers.add(reader));
    if (peers.size === 1) this.#announceInterest();
    if (this.#closed) this.#clock.soon(() => reader.end());
    return () => {
      if (peers.delete(reader) && peers.size === 0) this.#readers.delete(tenant);
      if (this.#readers.size === 0) this.#cancelInterest?.();
    };
  }

  /** Ends every stream, and refuses new ones. */
  close(): void {
    this.#closed = true;
    this.#cancelRound?.();
    for (const cancel of this.#elsewhere.values()) cancel();
    this.#elsewhere.clear();
    for (const peers of this.#readers.values()) for (const reader of peers) reader.end();
  }

  async #commit(db: Database, write: Write): Promise<boolean> {
    if (!(await db.commit(write))) return false;
    if (write.guard) this.#note(db, write.guard, write.guard.params);
    for (const query of write.queries ?? []) this.#note(db, query, query.params);
    return true;
  }

  async #change<Row>(db: Database, query: Query<Row>): Promise<Row[]> {
    const rows = await db.change(query);
    for (const row of rows) this.#note(db, query, row as Query["params"]);
    return rows;
  }

  #note(db: Database, query: Query, row: Query["params"]): void {
    const table = tableOf(query);
    if (!table || this.#closed) return;
    const seen = this.#seen.get(table) ?? { db, tenants: new Set(), keys: new Set() };
    this.#seen.set(table, seen);
    const key = table.owners && row[table.owners.key];
    if (typeof row.tenant === "string") seen.tenants.add(row.tenant);
    else if (typeof key === "string" && seen.keys.size < MAX_KEYS) seen.keys.add(key);
    this.#cancelRound ??= this.#clock.after(GATHER_MS, () => this.#endRound());
  }

  #endRound(): void {
    const round = this.#seen;
    this.#seen = new Map();
    this.#cancelRound = undefined;
    // A store that cannot be read costs a hint, and a hint may be lost.
    for (const [table, seen] of round) this.#report(table, seen).catch(() => {});
  }

  async #report({ topic, owners }: Table, { db, tenants, keys }: Seen): Promise<void> {
    const untold = new Set([...this.#readers.keys(), ...this.#elsewhere.keys()]);
    const report = (tenant: string): void => {
      if (!untold.delete(tenant)) return;
      this.#tell(tenant, topic);
      if (this.#elsewhere.has(tenant)) db.replicas?.announce("changed", `${tenant}/${topic}`);
    };
    tenants.forEach(report);
    const unknown = [...keys];
    while (owners && untold.size > 0 && unknown.length > 0)
      (await owners.of(db, unknown.splice(0, LOOKUP_SIZE))).forEach(report);
  }

  #tell(tenant: string, topic: Topic): void {
    for (const reader of this.#readers.get(tenant) ?? []) reader.hint(topic);
  }

  #announceInterest(): void {
    if (!this.#stores.some(({ replicas }) => replicas)) return;
    for (const { replicas } of this.#stores)
      for (const tenant of this.#readers.keys()) replicas?.announce("watching", tenant);
    this.#cancelInterest?.();
    this.#cancelInterest = this.#clock.after(INTEREST_MS, () => this.#announceInterest());
  }

  #rememberInterest(tenant: string): void {
    if (this.#closed) return;
    this.#elsewhere.get(tenant)?.();
    this.#elsewhere.set(
      tenant,
      this.#clock.after(3 * INTEREST_MS, () => this.#elsewhere.delete(tenant)),
    );
  }
}
