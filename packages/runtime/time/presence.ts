/**
 * Since when this process has been there without a break, judged by how regularly a sweep comes round.
 * What fell due during a restart, a freeze or an outage of the store is nobody else's fault.
 */
export class Presence {
  readonly #longestGapMs: number;
  #since = 0;
  #lastSeenAt = 0;

  constructor(longestGapMs: number) {
    this.#longestGapMs = longestGapMs;
  }

  /** Call at each sweep that has reached the store. */
  since(now: number): number {
    if (now - this.#lastSeenAt > this.#longestGapMs) this.#since = now;
    this.#lastSeenAt = now;
    return this.#since;
  }

  /** Call when a sweep could not reach the store after all. */
  lapse(): void {
    this.#lastSeenAt = -Infinity;
  }
}
