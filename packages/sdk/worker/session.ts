import {
  type Assignment,
  type Holding,
  type PollReply,
  type Report,
  type Retry,
  type SizeLimits,
  stringifyJson,
  type Update,
} from "@waybill/protocol";
import { type Cancel, type Clock, withLazySignal } from "@waybill/runtime/time";
import { ApiError, NonRetryableError, StoredError } from "../errors.ts";
import { asWritten } from "../workflows/config.ts";
import { parseInput } from "../workflows/registration.ts";
import { storable } from "../workflows/storable.ts";
import type { Workflow, WorkflowSpec } from "../workflows/workflow.ts";
import { LazyAbort } from "./abort.ts";
import type { Call } from "./call.ts";
import type { Checkpoints, Reporter } from "./checkpoints.ts";
import { failureOf, stepAtFault } from "./failures.ts";
import { Replay, type Replaying } from "./replay.ts";
import { stepFor } from "./step.ts";

const TAKEN = { code: "INTERRUPTED", message: "This worker no longer runs the execution", retryable: true };
/** Bounded, since a step may be waiting for nothing but its signal. */
const SIBLINGS_MS = 10_000;

export interface SessionHost {
  clock: Clock;
  /** For a timer that an execution's end depends on. */
  punctual: Clock;
  checkpoints: Checkpoints;
  /** How long a function stays in memory for an action or a timer, to spare a replay. */
  lingerMs(): number;
  /** Nothing if the child is known to be registered. */
  prepare(child: WorkflowSpec): Promise<void> | undefined;
  progressed(session: Session): void;
  ended(session: Session): void;
}

/** One execution's stay in a worker, from its claim until it ends, waits or is taken away. */
export class Session implements Replaying, Reporter {
  readonly executionId: string;
  readonly resultLimits: SizeLimits;
  readonly unsent: string[] = [];
  readonly #host: SessionHost;
  readonly #assignment: Omit<Assignment, "steps">;
  readonly #limits: PollReply["limits"];
  readonly #replay = new Replay(this);
  readonly #abort = new LazyAbort();
  readonly #preparing = new Set<Call>();
  #seen = 0;
  #attemptsLeft = 0;
  #paused = false;
  /** `yielding` starts no more steps. `leaving` has made its last report. */
  #phase: "running" | "yielding" | "leaving" | "over" = "running";
  /** The function's end, while it waits for the steps that ran beside the one that failed. */
  #thrown: Report | undefined;
  #cancelTimer: Cancel | undefined;

  constructor(host: SessionHost, assignment: Assignment, limits: PollReply["limits"]) {
    const { steps: _, ...rest } = assignment;
    this.#host = host;
    this.#assignment = rest;
    this.#limits = limits;
    this.executionId = assignment.executionId;
    this.resultLimits = limits.result;
    this.hear(assignment);
  }

  get holding(): Holding {
    return { executionId: this.executionId, fence: this.#assignment.fence, seen: this.#seen };
  }

  get #hasLeft(): boolean {
    return this.#phase === "leaving" || this.#phase === "over";
  }

  async run(workflow: Workflow): Promise<void> {
    if (this.#hasLeft) return;
    const { executionId: id, version, tenant, correlationId, traceparent, attempt } = this.#assignment;
    try {
      const context = withLazySignal(this.#abort, {
        input: (await parseInput(workflow, this.#assignment.input).catch(asFinal)) as never,
        step: stepFor(
          (wish) => this.#replay.ask(wish),
          (error) => this.#leave({ type: "throw", error: failureOf(error) }),
          this.#limits,
        ),
        version,
        execution: { id, tenant, correlationId, traceparent, attempt },
      });
      const output = await workflow.run(context);
      this.#leave({ type: "return", output: storable(output, "The workflow's output", this.resultLimits) });
    } catch (error) {
      const retry = workflow.config.retry && (asWritten(workflow.config.retry) as Retry);
      const step = stepAtFault(error);
      const report: Report = { type: "throw", error: failureOf(error), step, retry };
      if (step !== undefined && this.#replay.hasRunning) this.#leaveAfterSiblings(report);
      else this.#leave(report);
    }
  }

  /** Nothing can stop their work, so without its results a retry of the execution would do it twice. */
  #leaveAfterSiblings(report: Report): void {
    this.#thrown = report;
    this.yield();
    this.#replay.freeze();
    this.#cancelTimer?.();
    this.#cancelTimer = this.#host.punctual.after(SIBLINGS_MS, () => this.#leave(report));
  }

  /** Updates come by two routes, so one may be late or repeat another. */
  hear(update: Update): void {
    if (update.fence !== this.#assignment.fence) return;
    if (update.status === "over") this.end(update.error);
    else if (update.seq > this.#seen && !this.#hasLeft) this.#learn(update);
    else this.#replay.schedule();
  }

  #learn({ seq, status, attemptsLeft, steps }: Update): void {
    const fresh = steps.filter((news) => news.seq > this.#seen);
    if (this.#seen > 0 && fresh.some((news) => news.status === "completed")) this.#host.progressed(this);
    const resumed = this.#paused && status === "held";
    this.#seen = seq;
    this.#attemptsLeft = attemptsLeft;
    this.#paused = status === "paused";
    this.#replay.hear(fresh);
    if (resumed) for (const call of this.#replay.open) if (call.wantsStart) this.wanted(call);
  }

  /** Hands the execution back as soon as the steps that are running have ended. */
  yield(): void {
    if (this.#phase === "running") this.#phase = "yielding";
    this.#replay.schedule();
  }

  /** Hands the execution back now. */
  handBack(): void {
    this.#leave(this.#thrown ?? { type: "release", seen: 0 });
  }

  end(error = TAKEN): void {
    if (this.#phase === "over") return;
    const interrupted = this.#phase !== "leaving";
    this.#phase = "over";
    this.#cancelTimer?.();
    this.unsent.length = 0;
    const reason = (): Error => new StoredError(error, "AbortError");
    this.#replay.stop(reason);
    if (interrupted) this.#abort.abort(reason());
    this.#host.ended(this);
  }

  wanted(call: Call): void {
    if (this.#paused || this.#phase !== "running" || this.#preparing.has(call)) return;
    const registration = call.wish.child && this.#host.prepare(call.wish.child);
    if (registration) this.#preparing.add(call);
    else call.start(this.#assignment.losses > 0 || this.#attemptsLeft-- <= 0);
    void registration?.then(() => {
      this.#preparing.delete(call);
      if (call.wantsStart) this.wanted(call);
      this.#replay.schedule();
    });
  }

  report(report: Report, urgent = true): void {
    if (this.#hasLeft) return;
    this.unsent.push(stringifyJson(report));
    this.#host.checkpoints.add(this, urgent);
  }

  mismatch(message: string): void {
    this.#leave({ type: "mismatch", message });
  }

  stalled(): void {
    if (this.#thrown) {
      if (!this.#replay.hasRunning) this.#leave(this.#thrown);
      return;
    }
    this.#cancelTimer?.();
    if (!this.#isIdle()) return;
    const { clock } = this.#host;
    const lingerMs = this.#paused || this.#phase === "yielding" ? 0 : this.#host.lingerMs();
    const comesSoon = ({ wish, news }: Call): boolean =>
      news?.wakeAt ? Date.parse(news.wakeAt) < clock.now() + lingerMs : wish.declaration?.kind === "action";
    const release = (): void => {
      if (this.#isIdle()) this.#leave({ type: "release", seen: this.#phase === "running" ? this.#seen : 0 });
    };
    if (lingerMs > 0 && [...this.#replay.open].some(comesSoon))
      this.#cancelTimer = clock.after(lingerMs, release);
    else release();
  }

  #isIdle(): boolean {
    if (!this.#replay.isWaiting || this.#preparing.size > 0 || this.#host.checkpoints.has(this)) return false;
    return !this.#replay.hasRunning;
  }

  #leave(report: Report): void {
    if (this.#hasLeft) return;
    this.report(report);
    this.#phase = "leaving";
    this.#cancelTimer?.();
    this.#replay.stop(() => new StoredError(TAKEN, "AbortError"));
  }
}

/** An input that does not fit will fit no better on another attempt. */
function asFinal(error: unknown): never {
  if (!(error instanceof ApiError)) throw error;
  throw new NonRetryableError(error.message, {
    code: error.code,
    details: { errors: error.problem.errors ?? [] },
  });
}
