import { InFlight } from "../in-flight.ts";
import type { Cancel, Clock } from "../time/clock.ts";
import { Turnstile } from "../time/turnstile.ts";
import { isStoreUnavailable } from "./database.ts";

const UNHURRIED_MS = 10;

interface Pending<Job, Result> {
  job: Job;
  unhurried: boolean;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/** Runs the jobs in one transaction and returns their results in order, or throws having stored none. */
export type Transact<Job, Result> = (jobs: Job[]) => Result[] | Promise<Result[]>;

/** Gathers jobs into shared transactions. Jobs that arrive while one commits form the next group. */
export class GroupCommit<Job, Result> {
  readonly #clock: Clock;
  readonly #transact: Transact<Job, Result>;
  readonly #flushes = new InFlight();
  readonly #answers: Turnstile;
  #pending: Pending<Job, Result>[] = [];
  #backlog = 0;
  #urgent = false;
  #scheduled = false;
  #cancelTimer: Cancel | undefined;

  constructor(clock: Clock, transact: Transact<Job, Result>) {
    this.#clock = clock;
    this.#transact = transact;
    this.#answers = new Turnstile(clock);
  }

  /** How many jobs that someone waits for have yet to be committed. */
  get backlog(): number {
    return this.#backlog;
  }

  add(job: Job, unhurried = false): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.#pending.push({ job, unhurried, resolve, reject });
      if (!unhurried) this.#backlog++;
      if (unhurried) this.#cancelTimer ??= this.#clock.after(UNHURRIED_MS, () => this.#hurry());
      else this.#hurry();
    });
  }

  /** Resolves when every job added so far has its answer. */
  async drain(): Promise<void> {
    if (this.#pending.length > 0) this.#hurry();
    await this.#flushes.idle();
    if (this.#answers.size > 0) await new Promise<void>((resolve) => this.#answers.pass(resolve));
  }

  #hurry(): void {
    this.#urgent = true;
    if (this.#scheduled) return;
    this.#scheduled = true;
    void this.#flushes.track(this.#flushWhileUrgent());
  }

  async #flushWhileUrgent(): Promise<void> {
    while (this.#urgent) {
      await new Promise<void>((resolve) => this.#clock.soon(resolve));
      const group = this.#pending;
      this.#pending = [];
      this.#urgent = false;
      this.#cancelTimer?.();
      this.#cancelTimer = undefined;
      await this.#commit(group);
      for (const { unhurried } of group) if (!unhurried) this.#backlog--;
    }
    this.#scheduled = false;
  }

  async #commit(group: Pending<Job, Result>[]): Promise<void> {
    try {
      const results = await this.#transact(group.map(({ job }) => job));
      for (const [index, { resolve, unhurried }] of group.entries()) {
        const answer = (): void => resolve(results[index] as Result);
        if (unhurried) answer();
        else this.#answers.pass(answer);
      }
    } catch (error) {
      if (group.length === 1 || isStoreUnavailable(error)) {
        for (const { reject } of group) reject(error);
        return;
      }
      // Halving finds the bad job without making good groups pay for savepoints.
      const middle = group.length >> 1;
      await this.#commit(group.slice(0, middle));
      await this.#commit(group.slice(middle));
    }
  }
}
