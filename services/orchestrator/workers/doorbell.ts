import type { Clock, Database } from "@waybill/runtime";

const TOPIC = "work";

/** Wakes the polls that wait for a key, on any replica. A ring between two waits is kept. */
export class Doorbell {
  readonly #db: Database;
  readonly #clock: Clock;
  readonly #listeners = new Map<string, Set<() => void>>();

  constructor(db: Database, clock: Clock) {
    this.#db = db;
    this.#clock = clock;
    db.replicas?.listen(TOPIC, (key) => this.#ringHere(key));
  }

  ring(key: string): void {
    this.#ringHere(key);
    this.#db.replicas?.announce(TOPIC, key);
  }

  /** Listens from now until the signal aborts, which ends a wait too. */
  listen(keys: string[], signal: AbortSignal): (ms: number) => Promise<void> {
    let rung = false;
    let wake: (() => void) | undefined;
    const listener = (): void => {
      rung = true;
      wake?.();
    };
    for (const key of keys) this.#listeners.set(key, (this.#listeners.get(key) ?? new Set()).add(listener));
    signal.addEventListener("abort", () => {
      for (const key of keys) {
        const others = this.#listeners.get(key);
        if (others?.delete(listener) && others.size === 0) this.#listeners.delete(key);
      }
      listener();
    });
    return async (ms) => {
      if (!rung) {
        const cancel = this.#clock.after(ms, listener);
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
        cancel();
      }
      // The rest of a commit's rings come in the same turn, and one look serves them all.
      await new Promise<void>((resolve) => this.#clock.soon(resolve));
      rung = false;
    };
  }

  #ringHere(key: string): void {
    for (const listener of this.#listeners.get(key) ?? []) listener();
  }
}
