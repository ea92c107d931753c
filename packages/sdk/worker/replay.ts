import type { Json, StepNews } from "@waybill/protocol";
import { Call, type Calling } from "./call.ts";
import { StepNames } from "./names.ts";
import type { Wish } from "./step.ts";

export interface Replaying extends Calling {
  /** A call needs an attempt to be started. */
  wanted(call: Call): void;
  mismatch(message: string): void;
  /** The function can get no further with what is known. */
  stalled(): void;
}

/**
 * Matches a function's calls to the steps in its history. Outcomes are handed over one at a time, in
 * the order in which they were stored, and the function runs as far as it can between two. So parallel
 * branches interleave the same way live and in every replay, and their repeated names get the same ids.
 */
export class Replay {
  readonly #session: Replaying;
  readonly #names = new StepNames();
  /** Steps of the history that the function has not come to. */
  readonly #ahead = new Map<string, StepNews>();
  readonly #open = new Map<string, Call>();
  /** Calls whose outcome the function has yet to get. When sorted, the earliest is last. */
  #ended: Call[] = [];
  #sorted = true;
  #scheduled = false;
  #stopped = false;

  constructor(session: Replaying) {
    this.#session = session;
  }

  get open(): Iterable<Call> {
    return this.#open.values();
  }

  get hasRunning(): boolean {
    for (const call of this.#open.values()) if (call.isRunning) return true;
    return false;
  }

  /** Whether the function is waiting for steps, and for nothing that it has here already. */
  get isWaiting(): boolean {
    return !this.#scheduled && this.#open.size > 0;
  }

  ask(wish: Wish): Promise<Json> {
    const id = this.#names.take(wish.name);
    const news = this.#ahead.get(id);
    const call = new Call(this.#session, id, wish, news);
    if (this.#stopped) return call.outcome;
    this.#ahead.delete(id);
    if (news && news.signature !== call.signature) {
      this.#session.mismatch(
        `The code no longer matches the history: the step "${id}" was "${news.signature}" and is now ` +
          `"${call.signature}". Restore that step or rename it, then resume the execution`,
      );
    } else {
      this.#open.set(id, call);
      this.#review(call);
      this.schedule();
    }
    return call.outcome;
  }

  hear(steps: StepNews[]): void {
    for (const news of steps) {
      const call = this.#open.get(news.id);
      if (!call) this.#ahead.set(news.id, news);
      else {
        call.hear(news);
        this.#review(call);
      }
    }
    this.schedule();
  }

  /** The function gets nothing more, but its running steps go on. */
  freeze(): void {
    this.#stopped = true;
  }

  /** The function gets nothing more, and its running steps are told so. */
  stop(reason: () => Error): void {
    this.#stopped = true;
    for (const call of this.#open.values()) if (call.isRunning) call.abort(reason());
    this.#open.clear();
    this.#ended = [];
  }

  schedule(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    // A tick that is asked for in a microtask comes once no microtask is left, and so the function has stopped.
    void Promise.resolve().then(() => process.nextTick(() => this.#handOver()));
  }

  #review(call: Call): void {
    if (call.hasEnded) {
      this.#open.delete(call.id);
      this.#sorted = this.#ended.push(call) === 1;
    } else if (call.wantsStart) this.#session.wanted(call);
  }

  #handOver(): void {
    this.#scheduled = false;
    if (!this.#sorted) this.#ended.sort((a, b) => (b.news?.seq ?? 0) - (a.news?.seq ?? 0));
    this.#sorted = true;
    const call = this.#stopped ? undefined : this.#ended.pop();
    call?.settle();
    if (call) this.schedule();
    else this.#session.stalled();
  }
}
