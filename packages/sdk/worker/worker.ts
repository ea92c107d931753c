import type { Assignment, CheckpointReply, PollReply, PollRequest, Update } from "@waybill/protocol";
import { backoffMs, type Clock, sleep, within, withJitter } from "@waybill/runtime/time";
import type { Client } from "../client/client.ts";
import { clientOn, requestOf, type Transport } from "../client/transport.ts";
import { ApiError } from "../errors.ts";
import { registerIfUnknown } from "../workflows/registration.ts";
import type { WorkflowSpec } from "../workflows/workflow.ts";
import type { Catalogue } from "./catalogue.ts";
import { Checkpoints } from "./checkpoints.ts";
import { Lease } from "./lease.ts";
import { Quarantine } from "./quarantine.ts";
import { Session, type SessionHost } from "./session.ts";

const RECONNECT = { initialMs: 100, maxMs: 2000, factor: 2 };
/** The longest that the orchestrator holds a poll is a third of a lease, or this. */
const LONGEST_POLL_MS = 20_000;
const POLL_PATIENCE_MS = 5000;
const GOODBYE_MS = 2000;
/** One loss is a crash. Two in a row may be the execution's doing. */
const SUSPECT_LOSSES = 2;

type Polled = PollReply & { sentAt: number };

export interface WorkerSetup {
  id: string;
  name: string;
  catalogue: Catalogue;
  concurrency: number;
  lingerMs: number;
  embedded: boolean;
  transport: Transport;
  clock: Clock;
  punctual?: Clock;
  random(): number;
  /** Hears of the first failure of a request that is being repeated, and of any that is refused for good. */
  onError(error: unknown): void;
}

/** Pulls executions from the orchestrator and runs their functions. Its poll is also its heartbeat. */
export class WorkerLoop {
  readonly #setup: WorkerSetup;
  readonly #api: Client;
  readonly #host: SessionHost;
  readonly #sessions = new Map<string, Session>();
  readonly #quarantine = new Quarantine<Session>();
  /** For each child workflow: its registration while that is under way, then nothing. */
  readonly #children = new WeakMap<WorkflowSpec, Promise<void> | undefined>();
  readonly #halt = new AbortController();
  readonly #lease: Lease;
  #polls = 0;
  #leaseMs = 3 * LONGEST_POLL_MS;
  #stopping: Promise<void> | undefined;
  #onEmpty: (() => void) | undefined;

  constructor(setup: WorkerSetup) {
    const { clock, transport } = setup;
    this.#setup = setup;
    this.#lease = new Lease(clock);
    this.#api = clientOn(transport);
    this.#host = {
      clock,
      punctual: setup.punctual ?? clock,
      checkpoints: new Checkpoints(clock, (body) => this.#checkpoint(body)),
      lingerMs: () => (this.#stopping ? 0 : setup.lingerMs),
      prepare: (child) => this.#prepare(child),
      progressed: (session) => this.#quarantine.clear(session),
      ended: (session) => {
        this.#sessions.delete(session.executionId);
        this.#quarantine.clear(session);
        if (this.#sessions.size === 0) this.#onEmpty?.();
      },
    };
  }

  /** How many executions it has in memory. */
  get active(): number {
    return this.#sessions.size;
  }

  /** Rejects if the orchestrator will not have it. Once it runs, it outlasts any outage. */
  async start(): Promise<void> {
    this.#receive(await this.#poll());
    void this.#pollUntilHalted();
  }

  /**
   * Takes no more executions. For half of the time, those that it has run until they end or wait. Then
   * each is handed back after the steps that it has running, and at the end whatever is left.
   */
  stop(timeoutMs: number): Promise<void> {
    this.#stopping ??= this.#drain(timeoutMs);
    return this.#stopping;
  }

  async #drain(timeoutMs: number): Promise<void> {
    const { clock } = this.#setup;
    const empty = new Promise<void>((resolve) => {
      this.#onEmpty = resolve;
      if (this.#sessions.size === 0) resolve();
    });
    await within(clock, timeoutMs / 2, empty);
    for (const session of this.#sessions.values()) session.yield();
    await within(clock, timeoutMs / 2, empty);
    for (const session of this.#sessions.values()) session.handBack();
    await within(clock, GOODBYE_MS, empty);
    this.#halt.abort();
    for (const session of [...this.#sessions.values()].reverse()) session.end();
    this.#host.checkpoints.close();
    await within(clock, GOODBYE_MS, this.#sayGoodbye());
  }

  /** The abandoned poll may still be on its way. If the goodbye overtook it, it would take a new lease. */
  async #sayGoodbye(): Promise<void> {
    const { id, onError } = this.#setup;
    await this.#poll().catch(() => {});
    await this.#api.removeWorker({ id }).catch(onError);
  }

  async #pollUntilHalted(): Promise<void> {
    const { signal } = this.#halt;
    while (!signal.aborted) {
      // A refusal may pass too, as when a token is replaced, and a worker that gave up would go unnoticed.
      const reply = await this.#persistently(() => this.#poll(), true).catch(() => undefined);
      if (!reply || signal.aborted) return;
      this.#receive(reply);
    }
  }

  #receive({ leaseMs, updates, assignments, limits, sentAt }: Polled): void {
    const hear = (update: Update): void => this.#sessions.get(update.executionId)?.hear(update);
    this.#leaseMs = leaseMs;
    for (const update of updates) if (update.status === "over") hear(update);
    this.#lease.renew(sentAt, leaseMs);
    // The next poll brings the same news again, if it is still true.
    if (this.#lease.holds) for (const update of updates) if (update.status !== "over") hear(update);
    for (const assignment of assignments) this.#take(assignment, limits);
  }

  async #checkpoint(body: string): Promise<CheckpointReply> {
    const { id, transport } = this.#setup;
    const request = { ...requestOf("checkpointWorker", { id }), body };
    const reply = (await this.#persistently(() => transport(request))) as CheckpointReply;
    if (!this.#lease.holds && reply.updates.some(({ status }) => status !== "over"))
      await new Promise<void>((resolve) => this.#lease.whenHeld(resolve));
    return reply;
  }

  /** Without a lease, or for the last time, it asks for an answer at once. */
  async #poll(): Promise<Polled> {
    const { id, name, catalogue, concurrency, embedded, clock, transport } = this.#setup;
    const body: PollRequest = {
      name,
      concurrency,
      embedded,
      workflows: catalogue.offered,
      serial: ++this.#polls,
      slots: this.#stopping ? 0 : Math.max(0, concurrency - this.#sessions.size),
      holding: [...this.#sessions.values()].map((session) => session.holding),
    };
    const patience = new AbortController();
    const giveUp = (): void => patience.abort(new Error("The orchestrator did not answer a poll in time"));
    const cancel = clock.after(Math.min(this.#leaseMs / 3, LONGEST_POLL_MS) + POLL_PATIENCE_MS, giveUp);
    this.#halt.signal.addEventListener("abort", giveUp);
    try {
      const [sentAt, wait] = [clock.now(), this.#lease.holds && !this.#halt.signal.aborted ? undefined : 0];
      const reply = await transport(requestOf("pollWorker", { id, body, wait, signal: patience.signal }));
      return { ...(reply as PollReply), sentAt };
    } finally {
      cancel();
      this.#halt.signal.removeEventListener("abort", giveUp);
    }
  }

  #take(assignment: Assignment, limits: PollReply["limits"]): void {
    const { executionId, fence, losses } = assignment;
    const earlier = this.#sessions.get(executionId);
    if (earlier && earlier.holding.fence >= fence) return;
    earlier?.end();
    const session = new Session(this.#host, assignment, limits);
    this.#sessions.set(executionId, session);
    const workflow = this.#setup.catalogue.find(assignment.workflow, assignment.version);
    if (this.#stopping || !workflow) {
      session.handBack();
      return;
    }
    const run = (): void => this.#lease.whenHeld(() => void session.run(workflow));
    if (losses < SUSPECT_LOSSES) run();
    else this.#quarantine.admit(session, run);
  }

  /** If it cannot be registered, the step that starts it fails and says that there is no such workflow. */
  #prepare(child: WorkflowSpec): Promise<void> | undefined {
    if (this.#setup.catalogue.has(child)) return undefined;
    if (!this.#children.has(child)) {
      const done = (): void => void this.#children.set(child, undefined);
      this.#children.set(
        child,
        this.#persistently(() => registerIfUnknown(this.#api, child)).then(done, done),
      );
    }
    return this.#children.get(child);
  }

  /** Repeats a request until it is answered or refused, or the worker has stopped. */
  async #persistently<Reply>(request: () => Promise<Reply>, evenIfRefused = false): Promise<Reply> {
    const { clock, random, onError } = this.#setup;
    const { signal } = this.#halt;
    for (let failures = 1; ; failures++) {
      try {
        return await request();
      } catch (error) {
        const final = !evenIfRefused && error instanceof ApiError && !error.transient;
        if (!signal.aborted && (final || failures === 1)) onError(error);
        if (final) throw error;
        const pauseMs = Math.min(backoffMs(RECONNECT, failures), this.#leaseMs / 4);
        await sleep(clock, withJitter(pauseMs, random), signal);
      }
    }
  }
}
