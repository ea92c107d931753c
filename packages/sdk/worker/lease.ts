import type { Clock } from "@waybill/runtime/time";

/** The orchestrator does not store a renewal within a sixth of a lease of the last. */
const CERTAIN_PART = 5 / 6;

/**
 * How long the worker can be sure that its executions are still its own. The fence refuses a late
 * write, but only this keeps a worker that was frozen from running steps that another has finished.
 */
export class Lease {
  readonly #clock: Clock;
  #until = -Infinity;
  readonly #waiting: (() => void)[] = [];

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get holds(): boolean {
    return this.#clock.now() < this.#until;
  }

  /** For a poll that has been answered, once the executions that it says are gone have been dropped. */
  renew(sentAt: number, leaseMs: number): void {
    this.#until = sentAt + leaseMs * CERTAIN_PART;
    if (this.holds) for (const act of this.#waiting.splice(0)) act();
  }

  whenHeld(act: () => void): void {
    if (this.holds) act();
    else this.#waiting.push(act);
  }
}
