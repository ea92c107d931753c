import { type Json, type Report, type SizeLimits, type StepNews, signatureOf } from "@waybill/protocol";
import { withLazySignal } from "@waybill/runtime/time";
import { StepError } from "../errors.ts";
import { storable } from "../workflows/storable.ts";
import { LazyAbort } from "./abort.ts";
import { failureOf } from "./failures.ts";
import type { Wish } from "./step.ts";

/** What a call needs from the session that it is part of. */
export interface Calling {
  executionId: string;
  resultLimits: SizeLimits;
  report(report: Report, urgent?: boolean): void;
}

/** One step that a function is awaiting, and the attempt that this worker has under way for it. */
export class Call {
  readonly id: string;
  readonly wish: Wish;
  readonly outcome: Promise<Json>;
  /** The last that the orchestrator said of it. */
  news: StepNews | undefined;
  readonly #session: Calling;
  #resolve: (output: Json) => void = () => {};
  #reject: (error: Error) => void = () => {};
  /** The last attempt that was reported as started, and whether its work waits to hear that this is stored. */
  #started = 0;
  #unconfirmed = false;
  #running: LazyAbort | undefined;

  constructor(session: Calling, id: string, wish: Wish, news: StepNews | undefined) {
    this.#session = session;
    this.id = id;
    this.wish = wish;
    this.news = news;
    this.outcome = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
  }

  get signature(): string {
    return this.wish.declaration ? signatureOf(this.wish.declaration) : "run";
  }

  get hasEnded(): boolean {
    return this.news?.status === "completed" || this.news?.status === "failed";
  }

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  get wantsStart(): boolean {
    const { news } = this;
    return news ? news.status === "ready" && news.attempts >= this.#started : this.#started === 0;
  }

  /**
   * The work usually begins at once, and its start travels with its outcome. If `careful`, it begins
   * only once its start is stored, so that a crash is known to be its own.
   */
  start(careful: boolean): void {
    const { declaration, work } = this.wish;
    this.#started = (this.news?.attempts ?? 0) + 1;
    const waits = careful || declaration?.timeout !== undefined || declaration?.delivery === "at-most-once";
    this.#session.report(
      { type: "start", step: this.id, attempt: this.#started, declaration },
      waits || !work,
    );
    this.#unconfirmed = waits && work !== undefined;
    if (work && !waits) void this.#run();
  }

  hear(news: StepNews): void {
    this.news = news;
    if (news.attempts < this.#started && !this.hasEnded) return;
    const goesOn = news.status === "open" && news.wakeAt === undefined;
    if (goesOn && this.#unconfirmed) void this.#run();
    this.#unconfirmed = false;
    if (!goesOn && this.#running) {
      const error = news.error ?? {
        code: "TIMEOUT",
        message: "The attempt has been given up",
        retryable: true,
      };
      this.abort(new StepError(error, this.id));
    }
  }

  abort(reason: Error): void {
    const running = this.#running;
    this.#running = undefined;
    this.#unconfirmed = false;
    running?.abort(reason);
  }

  /** Gives the function what is stored, and never the value itself, so that a replay cannot tell the difference. */
  settle(): void {
    if (this.news?.error) this.#reject(new StepError(this.news.error, this.id));
    else this.#resolve(this.news?.output ?? null);
  }

  async #run(): Promise<void> {
    const { executionId, resultLimits } = this.#session;
    const [step, attempt, running] = [this.id, this.#started, new LazyAbort()];
    this.#running = running;
    let report: Report;
    try {
      const value = await this.wish.work?.(
        withLazySignal(running, { attempt, idempotencyKey: `${executionId}/${step}` }),
      );
      const output = storable(value, `The result of the step "${step}"`, resultLimits);
      report = { type: "output", step, attempt, output };
    } catch (error) {
      report = { type: "error", step, attempt, error: failureOf(error) };
    }
    if (this.#running !== running) return;
    this.#running = undefined;
    this.#session.report(report);
  }
}
