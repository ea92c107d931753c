import { failure, type Outcome, parseTrn, secretReferencesOf } from "@waybill/protocol";
import {
  backoffMs,
  gauge,
  InFlight,
  isStoreUnavailable,
  type Lease,
  Leases,
  sleep,
  toJsonColumn,
  within,
} from "@waybill/runtime";
import { type Action, Parked } from "../actions/action.ts";
import type { ExecutorContext } from "../context.ts";
import { Limits } from "../guards/limits.ts";
import { logHeartbeat } from "../store/heartbeats.ts";
import { markQueued, parkRun, releaseLease, renewLease } from "../store/runs.ts";
import type { Endings } from "./endings.ts";
import { Performance, type Performed } from "./performance.ts";
import { logFields, type Run } from "./run.ts";
import { dueAt, missedDeadline } from "./timing.ts";

/** An action that has been cut off this often in a row is probably what kills the process. */
const MAX_RECOVERIES = 10;
const NEVER_ABORTED = new AbortController();
const STORE_RETRY = { initialMs: 50, maxMs: 2000, factor: 2 };

/** Runs actions in this process, under a lease, and stores how they end. */
export class Host {
  readonly leases: Leases;
  readonly #context: ExecutorContext;
  readonly #endings: Endings;
  readonly #wakeSupervisor: (time: number) => void;
  readonly #inFlight = new InFlight();
  readonly #limits: Limits;
  /** The leases of the runs that a limit is holding back. */
  readonly #queued = new Set<Lease>();
  readonly #hosted = new Map<string, Lease>();
  /** The ids of new runs that are being stored. */
  readonly #expected = new Set<string>();
  #stopped = false;

  constructor(context: ExecutorContext, endings: Endings, wakeSupervisor: (time: number) => void) {
    const { db, clock, settings, metrics, watchers } = context;
    this.#context = context;
    this.#endings = endings;
    this.#limits = new Limits(clock, settings.actionLimits);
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

  /** Whether this process is working on the run or is about to, whatever the store says of its lease. */
  holds(runId: string): boolean {
    const lease = this.#hosted.get(runId);
    return this.#expected.has(runId) || (lease !== undefined && this.leases.holds(lease));
  }

  /** Holds a new run during `admit`, which stores and launches it. */
  async expecting<Result>(runId: string, admit: () => Promise<Result>): Promise<Result> {
    this.#expected.add(runId);
    try {
      return await admit();
    } finally {
      this.#expected.delete(runId);
    }
  }

  /** Whether nothing would be gained by storing the run before it is performed. */
  isInstant(run: Run, action: Action): boolean {
    const { command } = run;
    if (!action.pure || secretReferencesOf(command).length > 0) return false;
    return (
      !this.#limits.queueFor(command.tenant, action.name) && !missedDeadline(run, this.#context.clock.now())
    );
  }

  /** Performs such a run and stores it ended, in one commit. Nothing if its command has a run already. */
  async performInstantly(run: Run, action: Action): Promise<Run | undefined> {
    const { step, emissions } = await new Performance(this.#context, run, action, NEVER_ABORTED).give();
    if (step instanceof Parked) throw new Error(`${action.name} is declared pure, but it parked`);
    return this.#endings.end(run, step, { emissions, unstored: true });
  }

  /** For a run whose lease this process has just taken. */
  launch(run: Run, action = this.#context.catalogue.find(run.command.target)): void {
    if (this.#stopped) return;
    const controller = new AbortController();
    const lease: Lease = { id: run.runId, fence: run.fence, lost: () => controller.abort() };
    this.leases.hold(lease);
    this.#hosted.set(run.runId, lease);
    this.#inFlight
      .track(this.#host(run, action, lease, controller))
      .catch((err: unknown) =>
        this.#context.log.error({ ...logFields(run), err }, "could not store how a run ended"),
      )
      .finally(() => {
        this.leases.release(lease);
        if (this.#hosted.get(run.runId) === lease) this.#hosted.delete(run.runId);
      });
  }

  /** Waits for the running actions. Those that outlast `timeoutMs` are left for another process to recover. */
  async drain(timeoutMs: number): Promise<void> {
    const { db, clock, log } = this.#context;
    const release = (leases: Lease[]): Promise<unknown> =>
      Promise.allSettled(
        leases.map(({ id, fence }) => db.commit({ guard: releaseLease({ runId: id, fence }) })),
      );
    // What has not begun is not worth waiting for.
    const queued = [...this.#queued];
    for (const { id } of queued) this.leases.revoke(id);
    await release(queued);
    await within(clock, timeoutMs, this.#inFlight.idle());
    this.#stopped = true;
    const cutOff = this.leases.revokeAll();
    if (cutOff.length > 0)
      log.warn({ runs: cutOff.length }, "actions outlasted shutdownTimeout and were cut off");
    await release(cutOff);
  }

  async #host(
    run: Run,
    action: Action | undefined,
    lease: Lease,
    controller: AbortController,
  ): Promise<void> {
    const { clock } = this.#context;
    const fixed =
      missedDeadline(run, clock.now()) ?? (action ? interruption(run, action) : removed(run, this.#context));
    const performed = fixed || !action ? undefined : await this.#perform(run, action, lease, controller);
    const step = performed?.step ?? fixed;
    if (!step) return;

    await this.#store(lease, async () => {
      if (step instanceof Parked) return this.#park(run, step);
      // Ending the run revokes its lease; the action is over, so there is nothing left to abort.
      lease.lost = () => {};
      await this.#endings.end(run, step, {
        stopJob: step.status === "timed_out" && run.fence > 0,
        emissions: performed?.emissions,
      });
    });
  }

  /** What is to be written exists only here, so a store that is down is waited for. Nothing if the lease goes first. */
  async #store<Result>(lease: Lease, write: () => Promise<Result>): Promise<Result | undefined> {
    for (let failures = 1; this.leases.holds(lease); failures++) {
      try {
        return await write();
      } catch (error) {
        if (!isStoreUnavailable(error)) throw error;
        await sleep(this.#context.clock, backoffMs(STORE_RETRY, failures));
      }
    }
    return undefined;
  }

  /** Nothing if the run ended or changed hands while a limit held it back. */
  async #perform(
    run: Run,
    action: Action,
    lease: Lease,
    controller: AbortController,
  ): Promise<Performed | undefined> {
    const queue = this.#limits.queueFor(run.command.tenant, action.name);
    const perform = (): Promise<Performed> => new Performance(this.#context, run, action, controller).give();
    if (!queue && !run.queued) return perform();

    const { runId, fence } = run;
    const mark = (queued: boolean): Promise<boolean | undefined> =>
      this.#store(lease, () =>
        this.#context.db.commit({
          guard: markQueued({ runId, fence, queued: Number(queued), phase: queued ? "queued" : "running" }),
        }),
      );
    const waits = run.queued || queue?.isFree === false;
    const turn = queue?.pass(controller.signal).catch(() => undefined);
    try {
      if (waits && !run.queued) await mark(true);
      if (waits) this.#queued.add(lease);
      const admitted = !queue || (await turn);
      this.#queued.delete(lease);
      if (!admitted || (waits && !(await mark(false)))) return undefined;
      // Its turn may come after its deadline, yet before the supervisor has looked.
      const late = missedDeadline(run, this.#context.clock.now());
      return late ? { step: late, emissions: [] } : await perform();
    } finally {
      (await turn)?.();
    }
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
      queries: alive ? [logHeartbeat(runId, { at: now, phase: "job answered" })] : [],
    });
    if (due !== null) this.#wakeSupervisor(due);
  }
}

/** How a run ends if it was cut off and must not run again. */
function interruption(run: Run, action: Action): Outcome | undefined {
  if (run.recoveries === 0 || run.queued) return undefined;
  const atMostOnce = run.command.extensions?.delivery === "at-most-once";
  const repeatable = run.checkpoint !== null || (action.idempotent && !atMostOnce);
  if (repeatable && run.recoveries <= MAX_RECOVERIES) return undefined;
  const message = `The executor stopped in the middle of ${action.name}, which may or may not have taken effect`;
  return { status: "failed", error: failure("INTERRUPTED", message) };
}

function removed({ command }: Run, { catalogue }: ExecutorContext): Outcome {
  const error = failure("UNKNOWN_ACTION", `This executor no longer has ${command.target}`);
  // A plugin that is slow to start may bring it back.
  return {
    status: "failed",
    error: { ...error, retryable: catalogue.pluginOf(parseTrn(command.target)?.path ?? "") !== undefined },
  };
}
