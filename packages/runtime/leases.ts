import type { Database } from "./database/database.ts";
import type { Query } from "./database/sql.ts";
import type { Clock } from "./time/clock.ts";

/** The right to work on a row. Each claim raises the row's fence, and a write with an older fence is refused. */
export interface Lease {
  id: string;
  fence: number;
  /** Called when the work should stop: another holder has the row, or it has ended. */
  lost(): void;
}

/** V8 keeps what a busy Map once held until the next full collection, so an entry is emptied as it leaves. */
interface Entry {
  lease: Lease;
  renewedAt: number;
}

const NONE: Lease = { id: "", fence: -1, lost() {} };

/** Keeps this process's leases alive. Work that takes less than a third of a lease is never renewed. */
export class Leases {
  readonly #db: Database;
  readonly #clock: Clock;
  readonly #leaseMs: number;
  readonly #renewal: (lease: Lease) => Query;
  readonly #held = new Map<string, Entry>();

  constructor(db: Database, clock: Clock, leaseMs: number, renewal: (lease: Lease) => Query) {
    this.#db = db;
    this.#clock = clock;
    this.#leaseMs = leaseMs;
    this.#renewal = renewal;
  }

  hold(lease: Lease): void {
    this.revoke(lease.id);
    this.#held.set(lease.id, { lease, renewedAt: this.#clock.now() });
  }

  holds(lease: Lease): boolean {
    return this.#held.get(lease.id)?.lease === lease;
  }

  release(lease: Lease): void {
    if (this.holds(lease)) this.#remove(lease.id);
  }

  revoke(id: string): void {
    this.#remove(id).lost();
  }

  revokeAll(): Lease[] {
    const leases = [...this.#held.values()].map(({ lease }) => lease);
    for (const { id } of leases) this.revoke(id);
    return leases;
  }

  /**
   * Returns when to renew next. Call it before claiming expired rows, so that after a stall the
   * process does not take over its own work.
   */
  async renew(): Promise<number> {
    const now = this.#clock.now();
    const stale = [...this.#held.values()].filter(({ renewedAt }) => now - renewedAt >= this.#leaseMs / 3);
    await Promise.all(
      stale.map(async (entry) => {
        const { lease } = entry;
        if (await this.#db.commit({ guard: this.#renewal(lease) })) entry.renewedAt = now;
        else if (this.holds(lease)) this.revoke(lease.id);
      }),
    );
    return now + Math.ceil(this.#leaseMs / 3);
  }

  #remove(id: string): Lease {
    const entry = this.#held.get(id);
    if (!entry) return NONE;
    const { lease } = entry;
    this.#held.delete(id);
    entry.lease = NONE;
    return lease;
  }
}
