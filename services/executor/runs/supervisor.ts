import { Presence, Sweeper } from "@waybill/runtime";
import type { ExecutorContext } from "../context.ts";
import { toRun } from "../store/rows.ts";
import {
  claimAbandonedRun,
  dueRuns,
  expireAllLeases,
  lapsedRuns,
  nextDueRun,
  postponeRun,
  resumeRun,
} from "../store/runs.ts";
import type { Endings } from "./endings.ts";
import type { Host } from "./host.ts";
import { logFields, type Run } from "./run.ts";
import { dueAt, lostHeartbeat, missedDeadline, type Patience, silentAt } from "./timing.ts";

/** A pause this much longer than the interval means that the process or its store was away. */
const ABSENCE_MS = 2000;

/** Times out silent and overdue runs, resumes polls, and takes over the runs of processes that died. */
export class Supervisor {
  readonly #context: ExecutorContext;
  readonly #endings: Endings;
  readonly #host: Host;
  readonly #sweeper: Sweeper;
  readonly #presence: Presence;
  #takingWork = true;

  constructor(context: ExecutorContext, endings: Endings, host: Host) {
    this.#context = context;
    this.#endings = endings;
    this.#host = host;
    const { heartbeatIntervalMs } = context.settings;
    this.#presence = new Presence(heartbeatIntervalMs + ABSENCE_MS);
    this.#sweeper = new Sweeper(context, "heartbeat supervisor", heartbeatIntervalMs, () => this.#sweep());
  }

  async start(): Promise<void> {
    const { db } = this.#context;
    // With no replicas, whoever held a lease was an earlier life of this process.
    if (!db.replicas) await db.change(expireAllLeases({}));
    this.#sweeper.start();
  }

  wakeAt(time: number): void {
    this.#sweeper.wakeAt(time);
  }

  /** From now on it only keeps the leases of the actions that are finishing. */
  stopTakingWork(): void {
    this.#takingWork = false;
  }

  stop(): Promise<void> {
    return this.#sweeper.stop();
  }

  async #sweep(): Promise<number> {
    const { db, clock, settings } = this.#context;
    const renewAt = await this.#host.leases.renew();
    if (!this.#takingWork) return renewAt;
    const moreAbandoned = await this.#recover();

    const rows = await db.read(dueRuns({ now: clock.now(), limit: settings.heartbeatBatchSize }));
    const now = clock.now();
    const patience = { graceMs: settings.heartbeatGraceMs, listeningSince: this.#presence.since(now) };
    await Promise.all(rows.map((row) => this.#attend(toRun(row), now, patience)));

    const [next] = await db.read(nextDueRun({}));
    return moreAbandoned ? now : Math.min(renewAt, next?.dueAt ?? Infinity);
  }

  /** Whether there may be more. */
  async #recover(): Promise<boolean> {
    const { db, settings } = this.#context;
    const host = this.#host;
    const limit = Math.min(settings.heartbeatBatchSize, settings.maxInFlight - host.size);
    if (limit <= 0) return false;
    // A slow commit can let the lease of a run lapse while this process is still working on it.
    const lapsed = await db.read(lapsedRuns({ limit: limit + host.size }));
    const abandoned = lapsed.filter(({ runId }) => !host.holds(runId)).slice(0, limit);
    const claims = abandoned.map(({ runId }) => this.#takeOver(runId));
    // Every claim is launched before the sweep ends, even if one of them fails.
    await Promise.allSettled(claims);
    return (await Promise.all(claims)).includes(true) && abandoned.length === limit;
  }

  async #takeOver(runId: string): Promise<boolean> {
    const { db, settings, log } = this.#context;
    const [row] = await db.change(claimAbandonedRun({ runId, leaseMs: settings.lease }));
    if (!row) return false;
    const run = toRun(row);
    log.warn(logFields(run), "recovering a run whose executor stopped");
    this.#host.launch(run);
    return true;
  }

  async #attend(run: Run, now: number, patience: Patience): Promise<unknown> {
    const { db, settings } = this.#context;
    const { runId, fence } = run;
    const late = missedDeadline(run, now);
    if (late) return this.#endings.end(run, late, { stopJob: true });
    if (now >= silentAt(run, patience)) {
      return this.#endings.end(run, lostHeartbeat(run), { stopJob: true, ifStillSilent: true });
    }
    if (run.pollAt === null || now < run.pollAt) {
      return db.commit({ guard: postponeRun({ runId, fence, dueAt: dueAt(run, patience) }) });
    }
    const resumed = { ...run, pollAt: null, fence: fence + 1 };
    const guard = resumeRun({ runId, fence, dueAt: dueAt(resumed, patience), leaseMs: settings.lease });
    return (await db.commit({ guard })) && this.#host.launch(resumed);
  }
}
