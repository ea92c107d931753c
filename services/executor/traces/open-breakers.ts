import type { OpenBreaker } from "@waybill/protocol";
import { type Database, LOCAL_CALLER, type Platform, Sweeper } from "@waybill/runtime";
import type { Breakers } from "../guards/breakers.ts";
import { deleteOpenBreakers, openBreakersElsewhere, putOpenBreakers } from "../store/traces.ts";

const INTERVAL_MS = 2000;
const TTL_MS = 5 * INTERVAL_MS;
const MOST_OF_A_TENANT = 100;

/**
 * Each replica has breakers of its own. While any are open it says so in the store, so that every replica
 * can show them all. What a dead replica said expires, as its breakers died with it.
 */
export class OpenBreakers {
  readonly sweeper: Sweeper;
  readonly #db: Database;
  readonly #breakers: Breakers;
  readonly #replica: string;
  #published = new Set<string>();

  constructor(db: Database, platform: Platform, breakers: Breakers) {
    this.#db = db;
    this.#breakers = breakers;
    this.#replica = db.replicas ? platform.newId() : "";
    this.sweeper = new Sweeper(platform, "breaker report", INTERVAL_MS, () => this.#publish());
  }

  async of(tenant: string): Promise<OpenBreaker[]> {
    const rows = await this.#db.read(openBreakersElsewhere({ tenant, replica: this.#replica }));
    const all = [
      ...rows.flatMap(({ breakers }): OpenBreaker[] => JSON.parse(breakers)),
      ...(this.#own().get(tenant) ?? []),
    ];
    return [...new Map(all.map((each) => [`${each.action} ${each.destination}`, each])).values()];
  }

  #own(): Map<string, OpenBreaker[]> {
    const byTenant = new Map<string, OpenBreaker[]>();
    for (const { tenant, state, action, destination, retryAt } of this.#breakers.list(LOCAL_CALLER).items) {
      const open = byTenant.get(tenant) ?? [];
      if (state !== "closed" && open.length < MOST_OF_A_TENANT)
        byTenant.set(tenant, [...open, { action, destination, retryAt }]);
    }
    return byTenant;
  }

  async #publish(): Promise<undefined> {
    const replica = this.#replica;
    const own = this.#own();
    const queries = [
      ...[...own].map(([tenant, open]) =>
        putOpenBreakers({ tenant, replica, breakers: JSON.stringify(open), ttlMs: TTL_MS }),
      ),
      ...[...this.#published]
        .filter((tenant) => !own.has(tenant))
        .map((tenant) => deleteOpenBreakers({ tenant, replica })),
    ];
    if (queries.length > 0) await this.#db.commit({ queries, unhurried: true });
    this.#published = new Set(own.keys());
  }
}
