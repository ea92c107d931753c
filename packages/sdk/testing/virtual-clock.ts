import * as timers from "node:timers";
import type { Cancel, Clock } from "@waybill/runtime/time";

// Taken now, because a test may put fake timers in their place.
const { setImmediate, setTimeout } = timers;

interface Timer {
  at: number;
  callback(): void;
}

/**
 * Time that stands still until it is moved. What is due at once runs by itself.
 *
 * The services' own timers are housekeeping, since whatever they must do at a time is in their stores.
 * So these may be passed over and fired late, as after a laptop's sleep. An appointment is always kept.
 */
export class VirtualClock implements Clock {
  /** The same time, whose timers are appointments. */
  readonly punctual: Clock = {
    now: () => this.#now,
    soon: (callback) => this.soon(callback),
    after: (ms, callback) => this.#set(this.#appointments, ms, callback),
  };
  #now: number;
  #immediates = 0;
  #stopped = false;
  readonly #chores = new Set<Timer>();
  readonly #appointments = new Set<Timer>();

  constructor(now: number) {
    this.#now = now;
  }

  now(): number {
    return this.#now;
  }

  soon(callback: () => void): void {
    if (this.#stopped) return;
    this.#immediates++;
    setImmediate(() => {
      this.#immediates--;
      if (!this.#stopped) callback();
    });
  }

  after(ms: number, callback: () => void): Cancel {
    return this.#set(this.#chores, ms, callback);
  }

  get nextChoreAt(): number {
    return earliestIn(this.#chores);
  }

  get nextAppointmentAt(): number {
    return earliestIn(this.#appointments);
  }

  moveTo(time: number): void {
    this.#now = Math.max(this.#now, time);
  }

  /** Fires the timers of the earliest time that is due. False if none is. */
  fireNext(): boolean {
    const queue = this.nextChoreAt <= this.nextAppointmentAt ? this.#chores : this.#appointments;
    const time = earliestIn(queue);
    if (time > this.#now) return false;
    for (const timer of [...queue]) if (timer.at === time && queue.delete(timer)) timer.callback();
    return true;
  }

  /** Resolves after a turn of the event loop that has left nothing for the next. */
  async idle(): Promise<void> {
    do await new Promise((resolve) => setImmediate(resolve));
    while (this.#immediates > 0);
  }

  /** Nothing is called back after this. */
  stop(): void {
    this.#stopped = true;
    this.#chores.clear();
    this.#appointments.clear();
  }

  #set(queue: Set<Timer>, ms: number, callback: () => void): Cancel {
    const timer = { at: this.#now + Math.ceil(ms), callback };
    queue.add(timer);
    if (ms <= 0) this.soon(() => queue.delete(timer) && callback());
    return () => void queue.delete(timer);
  }
}

export function realPause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

function earliestIn(queue: Set<Timer>): number {
  let time = Infinity;
  for (const { at } of queue) time = Math.min(time, at);
  return time;
}
