import type { Clock } from "./clock.ts";

export const PER_TURN = 16;

/**
 * Lets only so many tasks run in one turn of the event loop, and the rest in the next ones, in order.
 *
 * A commit begins when its turn ends. Left alone, work bunches into one long turn and one long commit, and the
 * event loop and the disk take turns to wait. With short turns, one group is written while the next is prepared.
 */
export class Turnstile {
  readonly #clock: Clock;
  readonly #waiting: (() => void)[] = [];
  #passed = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** How many tasks wait for a later turn. */
  get size(): number {
    return this.#waiting.length;
  }

  /** The task must not throw. */
  pass(task: () => void): void {
    if (this.#passed >= PER_TURN || this.#waiting.length > 0) this.#waiting.push(task);
    else this.#run(task);
  }

  #run(task: () => void): void {
    if (this.#passed++ === 0) this.#clock.soon(() => this.#clock.soon(() => this.#nextTurn()));
    task();
  }

  #nextTurn(): void {
    this.#passed = 0;
    // A long queue goes in large parts, so that groups grow with the load.
    const count = Math.max(PER_TURN, this.#waiting.length >> 2);
    for (const task of this.#waiting.splice(0, count)) this.#run(task);
  }
}
