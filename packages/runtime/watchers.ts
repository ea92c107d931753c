import type { Database } from "./database/database.ts";
import type { Cancel, Clock } from "./time/clock.ts";

const POLL_MS = 1000;

interface Watcher<Value> {
  settle(value: Value | undefined): void;
  check(): void;
}

/** Lets a request wait for a record to end, whichever replica ends it. */
export class Watchers<Value> {
  readonly #db: Database;
  readonly #clock: Clock;
  readonly #topic: string;
  readonly #readIfEnded: (id: string) => Promise<Value | undefined>;
  readonly #watchers = new Map<string, Set<Watcher<Value>>>();
  readonly #listeners: ((id: string) => void)[] = [];
  #closed = false;

  constructor(
    db: Database,
    clock: Clock,
    topic: string,
    readIfEnded: (id: string) => Promise<Value | undefined>,
  ) {
    this.#db = db;
    this.#clock = clock;
    this.#topic = topic;
    this.#readIfEnded = readIfEnded;
    db.replicas?.listen(topic, (id) => {
      for (const watcher of this.#watchers.get(id) ?? []) watcher.check();
      for (const listener of this.#listeners) listener(id);
    });
  }

  /** The ended record, or nothing after `ms`. `known` skips the first read: the record cannot have ended yet. */
  wait(id: string, ms: number, known: "running" | "unknown"): Promise<Value | undefined> {
    if (ms <= 0 || this.#closed) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      const peers = this.#watchers.get(id) ?? new Set();
      let cancel: Cancel;
      const watcher: Watcher<Value> = {
        settle: (value) => {
          if (!peers.delete(watcher)) return;
          if (peers.size === 0) this.#watchers.delete(id);
          cancel();
          resolve(value);
        },
        // A read that fails is no answer; the next poll reads again.
        check: () =>
          void this.#readIfEnded(id).then(
            (value) => value && watcher.settle(value),
            () => {},
          ),
      };
      const arm = (rest: number): void => {
        const pause = this.#db.replicas ? Math.min(rest, POLL_MS) : rest;
        cancel = this.#clock.after(pause, () => {
          if (pause === rest) return watcher.settle(undefined);
          watcher.check();
          arm(rest - pause);
        });
      };
      this.#watchers.set(id, peers.add(watcher));
      arm(ms);
      if (known === "unknown") watcher.check();
    });
  }

  /** Call once the ending is committed. */
  ended(id: string, value: Value): void {
    for (const watcher of this.#watchers.get(id) ?? []) watcher.settle(value);
    for (const listener of this.#listeners) listener(id);
    this.#db.replicas?.announce(this.#topic, id);
  }

  /** Hears of every ending in this process, and of those on other replicas unless the hint is lost. */
  onEnded(listener: (id: string) => void): void {
    this.#listeners.push(listener);
  }

  /** Ends every wait, now and later. */
  close(): void {
    this.#closed = true;
    for (const peers of this.#watchers.values()) for (const watcher of peers) watcher.settle(undefined);
  }
}
