import { effectKeyOf, failure, inputOf, isJsonObject, type Outcome } from "@waybill/protocol";
import {
  backoffMs,
  gauge,
  InFlight,
  isStoreUnavailable,
  type Lease,
  Leases,
  resultLimits,
  SpanKind,
  sleep,
  startSpan,
  toJsonColumn,
  within,
} from "@waybill/runtime";
import { type Action, type ActionContext, Parked } from "../actions/action.ts";
import type { ExecutorContext } from "../context.ts";
import { parkRun, releaseLease, renewLease } from "../store/runs.ts";
import type { Endings } from "./endings.ts";
import { perform } from "./perform.ts";
import { logFields, type Run } from "./run.ts";
import { dueAt, missedDeadline } from "./timing.ts";
import { callbackUrls } from "./views.ts";

/** An action that has been cut off this often in a row is probably what kills the process. */
const MAX_RECOVERIES = 10;
const STORE_RETRY = { initialMs: 50, maxMs: 2000, factor: 2 };

/** Runs actions in this process, under a lease, and stores how they end. */
export class Host {
  readonly leases: Leases;
  readonly #context: ExecutorContext;
  readonly #endings: Endings;
  readonly #wakeSupervisor: (time: number) => void;
  readonly #inFlight = new InFlight();
  #stopped = false;

  constructor(context: ExecutorContext, endings: Endings, wakeSupervisor: (time: number) => void) {
    const { db, clock, settings, metrics, watchers } = context;
    this.#context = context;
    this.#endings = endings;
    this.#wakeSupervisor = wakeSupervisor;
    this.leases = new Leases(db, clock, settings.lease, ({ id, fence }) =>
      renewLease({ runId: id, fence, leaseMs: settings.lease, now: clock.now() }),
    );
    watchers.onEnded((runId) => this.leases.revoke(runId));
    gauge(metrics, "waybill_runs_hosted", "Actions running in this process.", () => this.size);
  }

  get size(): number {
    return this.#inFlight.size;
  }

  /** For a run whose lease this process has just taken. */
  launch(run: Run, action = this.#context.catalogue.find(run.command.target)): void {
    if (this.#stopped) return;
    const controller = new AbortController();
    const lease: Lease = { id: run.runId, fence: run.fence, lost: () => controller.abort() };
    this.leases.hold(lease);
    this.#inFlight
      .track(this.#host(run, action, lease, controller))
      .catch((err: unknown) =>
        this.#context.log.error({ ...logFields(run), err }, "could not store how a run ended"),
      )
      .finally(() => this.leases.release(lease));
  }

  /** Waits for the running actions. Those that outlast `timeoutMs` are left for another process to recover. */
  async drain(timeoutMs: number): Promise<void> {
    const { db, clock, log } = this.#context;
    await within(clock, timeoutMs, this.#inFlight.idle());
    this.#stopped = true;
    const cutOff = this.leases.revokeAll();
    if (cutOff.length > 0)
      log.warn({ runs: cutOff.length }, "actions outlasted shutdownTimeout and were cut off");
    await Promise.allSettled(
      cutOff.map(({ id, fence }) => db.commit({ guard: releaseLease({ runId: id, fence }) })),
    );
  }

  async #host(
    run: Run,
    action: Action | undefined,
    lease: Lease,
    controller: AbortController,
  ): Promise<void> {
    const { clock } = this.#context;
    const late = missedDeadline(run, clock.now());
    const step =
      late ??
      (action ? (interruption(run, action) ?? (await this.#perform(run, action, controller))) : removed(run));

    // The result exists only here, so a store that is down is waited for.
    for (let failures = 1; this.leases.holds(lease); failures++) {
      try {
        if (step instanceof Parked) return await this.#park(run, step);
        // Ending the run revokes its lease; the action is over, so there is nothing left to abort.
        lease.lost = () => {};
        return void (await this.#endings.end(run, step, { stopJob: late !== undefined && run.fence > 0 }));
      } catch (error) {
        if (!isStoreUnavailable(error)) throw error;
        await sleep(clock, backoffMs(STORE_RETRY, failures));
      }
    }
  }

  async #perform(run: Run, action: Action, controller: AbortController): Promise<Outcome | Parked> {
    const { clock, http, settings, publicUrl } = this.#context;
    const span = startSpan(`perform ${action.name}`, run.traceparent, SpanKind.INTERNAL, {
      "waybill.run.id": run.runId,
    });
    const context: ActionContext = {
      // Node builds the signal on first use, and most actions never ask for it.
      get signal() {
        return controller.signal;
      },
      runId: run.runId,
      effectKey: effectKeyOf(run.command),
      traceparent: span.traceparent ?? run.traceparent,
      acceptedAt: run.createdAt,
      deadlineAt: run.deadlineAt,
      checkpoint: run.checkpoint,
      callbacks: callbackUrls(run, publicUrl()),
      maxResultBytes: settings.maxResultBytes,
      clock,
      http,
    };
    const step = await perform(action, inputOf(run.command), context, resultLimits(settings));
    span.end("error" in step && isJsonObject(step.error) ? String(step.error.code) : undefined);
    return step;
  }

  async #park(run: Run, { checkpoint, alive, resumeAfterMs }: Parked): Promise<void> {
    const { db, clock, settings } = this.#context;
    const now = clock.now();
    const pollAt = resumeAfterMs === undefined ? null : now + Math.ceil(resumeAfterMs);
    const heartbeatAt = alive ? now : null;
    const parked = { ...run, pollAt, heartbeatAt: heartbeatAt ?? run.heartbeatAt };
    const due = dueAt(parked, { graceMs: settings.heartbeatGraceMs, listeningSince: 0 });
    const { runId, fence } = run;
    await db.commit({
      guard: parkRun({ runId, fence, checkpoint: toJsonColumn(checkpoint), pollAt, heartbeatAt, dueAt: due }),
    });
    if (due !== null) this.#wakeSupervisor(due);
  }
}

/** How a run ends if it was cut off and must not run again. */
function interruption(run: Run, action: Action): Outcome | undefined {
  if (run.recoveries === 0) return undefined;
  const atMostOnce = run.command.extensions?.delivery === "at-most-once";
  const repeatable = run.checkpoint !== null || (action.idempotent && !atMostOnce);
  if (repeatable && run.recoveries <= MAX_RECOVERIES) return undefined;
  const message = `The executor stopped in the middle of ${action.name}, which may or may not have taken effect`;
  return { status: "failed", error: failure("INTERRUPTED", message) };
}

function removed({ command }: Run): Outcome {
  return {
    status: "failed",
    error: failure("UNKNOWN_ACTION", `This executor no longer has ${command.target}`),
  };
}
