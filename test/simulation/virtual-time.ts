import { setImmediate } from "node:timers/promises";

export const EPOCH = Date.UTC(2030, 0, 1);

/** A clock that jumps from one scheduled event to the next. */
export class VirtualTime {
  #now = EPOCH;
  /** Latest first, so that the next event is popped from the end. */
  #events = [];

  now = () => this.#now;

  after = (ms, callback) => {
    const event = { at: this.#now + Math.max(0, Math.ceil(ms)), callback };
    this.#events.splice(this.#events.findLastIndex(({ at }) => at > event.at) + 1, 0, event);
    return () => {
      event.callback = undefined;
    };
  };

  soon = (callback) => void this.after(0, callback);

  sleep = (ms) => new Promise((resolve) => this.after(ms, resolve));

  /** Runs events until the work settles. Between two events, everything that can run without time passing does. */
  async drive(work) {
    let settled = false;
    const done = () => {
      settled = true;
    };
    work.then(done, done);
    for (await setImmediate(); !settled; ) {
      const event = this.#events.pop();
      if (!event) throw new Error("The simulation is stuck: nothing is scheduled");
      if (!event.callback) continue;
      this.#now = event.at;
      event.callback();
      await setImmediate();
    }
    return work;
  }
}
