import { statSync } from "node:fs";
import type Sqlite from "better-sqlite3";
import { type Clock, sleep } from "../../time/clock.ts";

export const WAL_LIMIT_BYTES = 32 * 1024 * 1024;
export const BUSY_TIMEOUT_MS = 5000;

const PATIENCE_MS = 2000;
const RETRY_MS = 5;

/**
 * SQLite can reuse its WAL only when no reader needs it, which never happens if other programs'
 * reads overlap while we write. So past a limit, writes pause until those readers have moved on.
 */
export class WalLimit {
  readonly #connection: Sqlite.Database;
  readonly #clock: Clock;
  #limit = WAL_LIMIT_BYTES;

  constructor(connection: Sqlite.Database, clock: Clock) {
    this.#connection = connection;
    this.#clock = clock;
  }

  isExceeded(): boolean {
    if (this.#connection.memory) return false;
    const size = this.#size();
    if (size <= WAL_LIMIT_BYTES) this.#limit = WAL_LIMIT_BYTES;
    return size > this.#limit;
  }

  /** A reader that never ends must not stop the service, so this gives up and lets the WAL grow by half. */
  async reset(): Promise<void> {
    for (let waited = 0; waited < PATIENCE_MS; waited += RETRY_MS) {
      if (this.#checkpoint() !== "busy") break;
      await sleep(this.#clock, RETRY_MS);
    }
    this.#limit = Math.max(WAL_LIMIT_BYTES, this.#size() * 1.5);
  }

  /** Without a busy timeout, so that the waiting happens in the event loop and reads are still served. */
  #checkpoint(): "done" | "busy" | "failed" {
    if (!this.#connection.open) return "failed";
    this.#connection.pragma("busy_timeout = 0");
    try {
      return this.#connection.pragma("wal_checkpoint(TRUNCATE)", { simple: true }) === 0 ? "done" : "busy";
    } catch {
      // The commit that follows meets the same fault, and reports it to someone who is waiting.
      return "failed";
    } finally {
      this.#connection.pragma(`busy_timeout = ${BUSY_TIMEOUT_MS}`);
    }
  }

  #size(): number {
    return statSync(`${this.#connection.name}-wal`, { throwIfNoEntry: false })?.size ?? 0;
  }
}
