import { describeThrown, Problem } from "@waybill/protocol";
import type { Query } from "./sql.ts";

/** One transition: all of it is stored, or none. */
export interface Write {
  /**
   * The compare-and-set: a statement for one row. If it changes nothing, the rest is not written.
   * In an INSERT, the first column must take the first parameter.
   */
  guard?: Query;
  /** Must not depend on their order, because they may be batched with those of other writes. */
  queries?: Query[];
  /** Nobody waits on this write, so it may wait a moment to share another's commit. */
  unhurried?: boolean;
}

/** Hints between the replicas of a service. One may be lost, so everything they prompt is also polled. */
export interface Replicas {
  announce(topic: string, key: string): void;
  listen(topic: string, listener: (key: string) => void): void;
}

/** Writes that arrive in one turn of the event loop share a commit, and a bad one fails alone. */
export interface Database {
  /** Absent when this process is the only one that can be serving from the database. */
  readonly replicas?: Replicas;
  /** How many writes that someone waits for are not durable yet. */
  readonly backlog?: number;
  read<Row>(query: Query<Row>): Promise<Row[]>;
  /** Resolves once the write is durable, with whether its guard held. */
  commit(write: Write): Promise<boolean>;
  /** Runs one statement that may change many rows, durably, and returns its `RETURNING` rows. */
  change<Row>(query: Query<Row>): Promise<Row[]>;
  close(): Promise<void>;
}

/** The write may or may not have been stored. Every write is safe to try again. */
export function storeUnavailable(cause: unknown): Problem {
  const detail = `The database cannot be used right now (${describeThrown(cause)}). Try again.`;
  return new Problem("STORE_UNAVAILABLE", detail, {}, { cause });
}

export function isStoreUnavailable(error: unknown): boolean {
  return error instanceof Problem && error.code === "STORE_UNAVAILABLE";
}

/** Tells a write's queries that they are durable. */
export function notifyCommitted({ guard, queries = [] }: Write): void {
  guard?.onCommit?.();
  for (const query of queries) query.onCommit?.();
}
