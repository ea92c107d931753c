import type { CheckpointReply, Holding, Update } from "@waybill/protocol";
import type { Cancel, Clock } from "@waybill/runtime/time";

/** With two, the worker prepares one batch while the orchestrator commits the other. */
const MAX_REQUESTS = 2;
const MAX_CHECKPOINTS = 500;
/** Fewer than this are not worth sharing between two requests. */
const MIN_CHECKPOINTS = 16;
/** A batch is closed once it is this long, so only its last report can take it far beyond. */
const BATCH_CHARACTERS = 256 * 1024;
/** How long the start of a step may wait for its outcome, to share a commit with it. */
const UNHURRIED_MS = 50;

export interface Reporter {
  readonly holding: Holding;
  /** Reports as JSON, oldest first. */
  readonly unsent: string[];
  hear(update: Update): void;
  end(): void;
}

/** Sends what every session has to report, in shared requests. Each has one checkpoint under way at most. */
export class Checkpoints {
  readonly #clock: Clock;
  readonly #send: (body: string) => Promise<CheckpointReply>;
  readonly #urgent = new Set<Reporter>();
  readonly #unhurried = new Set<Reporter>();
  readonly #underWay = new Set<Reporter>();
  #requests = 0;
  #scheduled = false;
  #cancelTimer: Cancel | undefined;

  /** `send` repeats a request for as long as that may help. */
  constructor(clock: Clock, send: (body: string) => Promise<CheckpointReply>) {
    this.#clock = clock;
    this.#send = send;
  }

  add(reporter: Reporter, urgent: boolean): void {
    (urgent ? this.#urgent : this.#unhurried).add(reporter);
    if (urgent) this.#schedule();
    else this.#cancelTimer ??= this.#clock.after(UNHURRIED_MS, () => this.#hurry());
  }

  has(reporter: Reporter): boolean {
    return reporter.unsent.length > 0 || this.#underWay.has(reporter);
  }

  close(): void {
    this.#cancelTimer?.();
  }

  #hurry(): void {
    this.#cancelTimer = undefined;
    for (const reporter of this.#unhurried) this.#urgent.add(reporter);
    this.#unhurried.clear();
    this.#schedule();
  }

  #schedule(): void {
    if (this.#scheduled || this.#requests >= MAX_REQUESTS || this.#urgent.size === 0) return;
    this.#scheduled = true;
    this.#clock.soon(() => {
      this.#scheduled = false;
      void this.#flush();
    });
  }

  async #flush(): Promise<void> {
    const { reporters, body } = this.#takeBatch();
    if (reporters.length === 0) return;
    this.#requests++;
    // A turn later, or an embedded orchestrator would put both requests in one commit.
    this.#clock.soon(() => this.#schedule());
    const reply = await this.#send(body).catch(() => undefined);
    this.#requests--;
    for (const [index, reporter] of reporters.entries()) {
      this.#underWay.delete(reporter);
      const update = reply?.updates[index];
      // What was refused for good leaves a gap that the function must not run past.
      if (update) reporter.hear(update);
      else reporter.end();
    }
    this.#schedule();
  }

  #takeBatch(): { reporters: Reporter[]; body: string } {
    const reporters: Reporter[] = [];
    const checkpoints: string[] = [];
    const share = Math.ceil((this.#urgent.size + this.#underWay.size) / MAX_REQUESTS);
    const most = Math.min(Math.max(share, MIN_CHECKPOINTS), MAX_CHECKPOINTS);
    let characters = 0;
    for (const reporter of this.#urgent) {
      if (characters >= BATCH_CHARACTERS || reporters.length >= most) break;
      if (this.#underWay.has(reporter)) continue;
      const { unsent, holding } = reporter;
      let count = 0;
      while (count < unsent.length && characters < BATCH_CHARACTERS)
        characters += unsent[count++]?.length ?? 0;
      const reports = unsent.splice(0, count);
      this.#unhurried.delete(reporter);
      if (unsent.length === 0) this.#urgent.delete(reporter);
      if (count === 0) continue;
      this.#underWay.add(reporter);
      reporters.push(reporter);
      checkpoints.push(`${JSON.stringify(holding).slice(0, -1)},"reports":[${reports.join(",")}]}`);
    }
    return { reporters, body: `{"checkpoints":[${checkpoints.join(",")}]}` };
  }
}
