import { type Static, Type } from "@sinclair/typebox";
import { type Failure, failure, field, formatDuration, formatTime, type Page } from "@waybill/protocol";
import { type Caller, type Clock, canSee, requireScope, type Settings } from "@waybill/runtime";
import { LRUCache } from "lru-cache";

/** Only destinations that are failing take a place. */
const MOST_BREAKERS = 10_000;

export const BreakerView = Type.Object(
  {
    tenant: Type.String(),
    action: Type.String(),
    destination: Type.String(),
    state: field.oneOf(["closed", "open", "half-open"]),
    failures: Type.Integer({ description: "In a row." }),
    retryAt: field.nullable(field.time({ description: "When one run may try again." })),
  },
  { title: "Breaker" },
);
export type BreakerView = Static<typeof BreakerView>;

export type Circuit = Pick<BreakerView, "tenant" | "action" | "destination">;

/** How a run went for its destination. A final failure is an answer, so it shows that the destination is up. */
export type Verdict = "answered" | "failed" | "unknown";

interface Breaker extends Circuit {
  failures: number;
  openUntil: number | null;
  probing: boolean;
}

/** Spares a destination that keeps failing. They are this process's own: each replica finds out for itself. */
export class Breakers {
  readonly #clock: Clock;
  readonly #settings: Pick<Settings, "breakerThreshold" | "breakerCooldown">;
  readonly #breakers = new LRUCache<string, Breaker>({ max: MOST_BREAKERS });

  constructor(clock: Clock, settings: Pick<Settings, "breakerThreshold" | "breakerCooldown">) {
    this.#clock = clock;
    this.#settings = settings;
  }

  /** The failure to end the run with at once, or the function to call when it is over. */
  enter(circuit: Circuit): Failure | ((verdict: Verdict) => void) {
    const key = JSON.stringify([circuit.tenant, circuit.action, circuit.destination]);
    const breaker = this.#breakers.get(key);
    const state = breaker ? this.#stateOf(breaker) : "closed";
    if (breaker && (state === "open" || breaker.probing)) {
      const retryAfterMs = Math.max((breaker.openUntil ?? 0) - this.#clock.now(), 0);
      const when = breaker.probing
        ? "another run is trying it now"
        : `it is tried again in ${formatDuration(retryAfterMs)}`;
      const message = `${circuit.destination} has failed ${breaker.failures} times in a row, so it was not called; ${when}`;
      return failure("CIRCUIT_OPEN", message, { retryAfterMs });
    }
    if (breaker && state === "half-open") breaker.probing = true;
    return (verdict) => this.#leave(key, circuit, verdict, state === "half-open");
  }

  list(caller: Caller): Page<BreakerView> {
    requireScope(caller, "runs:read");
    const items = [...this.#breakers.values()]
      .filter(({ tenant }) => canSee(caller, tenant))
      .map((breaker) => {
        const { tenant, action, destination, failures, openUntil } = breaker;
        return {
          tenant,
          action,
          destination,
          state: this.#stateOf(breaker),
          failures,
          retryAt: formatTime(openUntil),
        };
      });
    return { items, nextCursor: null };
  }

  get open(): number {
    return [...this.#breakers.values()].filter(({ openUntil }) => openUntil !== null).length;
  }

  #leave(key: string, circuit: Circuit, verdict: Verdict, probe: boolean): void {
    const { breakerThreshold, breakerCooldown } = this.#settings;
    const breaker = this.#breakers.get(key) ?? { ...circuit, failures: 0, openUntil: null, probing: false };
    // A run that began before the breaker opened says nothing about now.
    if (breakerThreshold === 0 || (breaker.openUntil !== null && !probe)) return;
    breaker.probing = false;
    if (verdict === "answered") this.#breakers.delete(key);
    if (verdict !== "failed") return;
    if (++breaker.failures >= breakerThreshold) breaker.openUntil = this.#clock.now() + breakerCooldown;
    this.#breakers.set(key, breaker);
  }

  #stateOf({ openUntil }: Breaker): BreakerView["state"] {
    return openUntil === null ? "closed" : this.#clock.now() < openUntil ? "open" : "half-open";
  }
}
