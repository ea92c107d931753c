import { describeThrown, Problem } from "@waybill/protocol";
import type { Counter } from "prom-client";
import { fromTextColumn, toTextColumn } from "../database/columns.ts";
import type { Database } from "../database/database.ts";
import type { Query } from "../database/sql.ts";
import { InFlight } from "../in-flight.ts";
import { type Lease, Leases } from "../leases.ts";
import type { Platform } from "../platform.ts";
import { counter, gauge } from "../telemetry/metrics.ts";
import { SpanKind, startSpan } from "../telemetry/spans.ts";
import { within } from "../time/clock.ts";
import type { Prune } from "../time/retention.ts";
import { Sweeper } from "../time/sweeper.ts";
import { type Attempted, Refused } from "./attempts.ts";
import { Lane, type Parcel } from "./lane.ts";
import {
  type Destination,
  type Destinations,
  type Message,
  type RetryPolicy,
  Undeliverable,
} from "./message.ts";
import { logFields, recordOf } from "./record.ts";
import { type DeliveryRow, type OutboxStore, outboxStore } from "./store.ts";

export interface OutboxOptions {
  service: string;
  table: string;
  destinations: Destinations;
  batchSize: number;
  intervalMs: number;
  leaseMs: number;
}

type Tried = Pick<Parcel, "fence" | "attempts" | "log">;

const UNTRIED: Tried = { fence: 0, attempts: 0, log: null };

/**
 * Delivers messages at least once. A message is stored in the transaction that owes it, and that
 * commit hands it to its lane; the table is read again only for retries, backlog and recovery.
 */
export class Outbox {
  readonly db: Database;
  readonly store: OutboxStore;
  readonly #platform: Platform;
  readonly #options: OutboxOptions;
  readonly #lanes = new Map<string, Lane>();
  readonly #leases: Leases;
  readonly #sweeper: Sweeper;
  readonly #inFlight = new InFlight();
  readonly #attempts: Counter;
  #sending = false;

  constructor(db: Database, platform: Platform, options: OutboxOptions) {
    const { service, leaseMs } = options;
    this.db = db;
    this.store = outboxStore(options.table);
    this.#platform = platform;
    this.#options = options;
    this.#leases = new Leases(db, platform.clock, leaseMs, ({ id, fence }) =>
      this.store.renew({ id, fence, leaseMs }),
    );
    this.#sweeper = new Sweeper(platform, "outbox dispatcher", options.intervalMs, () => this.#sweep());
    const help = "Delivery attempts, by result: delivered, retry or dead.";
    this.#attempts = counter(platform.metrics, "waybill_outbox_attempts_total", help, ["service", "result"]);
    for (const status of ["pending", "dead"] as const) {
      gauge(
        platform.metrics,
        `waybill_${service}_outbox_${status}`,
        `Deliveries that are ${status}.`,
        async () => {
          const [row] = await db.read(this.store.count({ status }));
          return row?.count ?? 0;
        },
      );
    }
  }

  get service(): string {
    return this.#options.service;
  }

  /** The query that stores a new message. Put it in the write that owes the message. */
  enqueue(message: Message): Query {
    if (!this.#lane(message.destination)?.hasRoom) return this.enqueueAgain(message);
    return {
      onCommit: () => this.#lane(message.destination)?.push(this.#hold(message, UNTRIED)),
      ...this.#put(message, this.#options.leaseMs),
    };
  }

  /** Likewise, for a message that may have been stored before. One that is still pending is left as it is. */
  enqueueAgain(message: Message): Query {
    return { onCommit: () => this.#lane(message.destination)?.wake(), ...this.#put(message, null) };
  }

  /** The query that stops a message from being sent, if it has not left yet. */
  withdraw(id: string): Query {
    const query = this.store.withdraw({ id, now: this.#platform.clock.now() });
    return { ...query, onCommit: () => this.#leases.revoke(id) };
  }

  /** Gives a dead delivery a new round of attempts. */
  async redrive(row: DeliveryRow): Promise<DeliveryRow> {
    const now = this.#platform.clock.now();
    if (!(await this.db.commit({ guard: this.store.redrive({ id: row.id, now }) })))
      throw new Problem("NOT_DEAD", `Delivery ${row.id} is not dead, and only a dead one can be redriven.`);
    this.wake();
    return { ...row, status: "pending", attempts: 0, nextAttemptAt: now };
  }

  /** Looks for due rows now instead of at the next interval. */
  wake(): void {
    this.#sweeper.wakeAt(this.#platform.clock.now());
  }

  readonly prune: Prune = async (cutoff, limit) =>
    (await this.db.change(this.store.prune({ cutoff, limit }))).length;

  async start(): Promise<void> {
    // With no replicas, whoever held a lease was an earlier life of this process.
    if (!this.db.replicas) await this.db.change(this.store.releaseAll({}));
    this.#sending = true;
    this.#sweeper.start();
  }

  /** Gives what is under way `graceMs` to arrive. The rest stays stored, free for any process to send. */
  async stop(graceMs: number): Promise<void> {
    await this.#sweeper.stop();
    await within(this.#platform.clock, graceMs, this.#drained());
    this.#sending = false;
    await Promise.all(this.#leases.revokeAll().map((lease) => this.#giveBack(lease)));
  }

  /** If this cannot be stored, the lease runs out instead. */
  async #giveBack(lease: Lease): Promise<void> {
    const { id, fence } = lease;
    this.#leases.release(lease);
    await this.db.commit({ guard: this.store.renew({ id, fence, leaseMs: null }) }).catch(() => {});
  }

  async #drained(): Promise<void> {
    do await this.#inFlight.idle();
    while (this.#sending && [...this.#lanes.values()].some((lane) => !lane.idle));
  }

  #put(message: Message, leaseMs: number | null): Query {
    const correlationId = toTextColumn(message.correlationId);
    return this.store.put({ now: this.#platform.clock.now(), leaseMs, ...message, correlationId });
  }

  #lane(name: string): Lane | undefined {
    if (!this.#sending) return undefined;
    const known = this.#lanes.get(name);
    if (known) return known;
    const destination = this.#options.destinations(name);
    if (!destination) return undefined;
    const lane = new Lane(
      destination.concurrency,
      {
        claim: (limit) => this.#inFlight.track(this.#claim(name, limit, destination)),
        deliver: (parcel) => this.#inFlight.track(this.#deliver(parcel, destination)),
      },
      this.#options.batchSize,
    );
    this.#lanes.set(name, lane);
    return lane;
  }

  #hold(message: Message, { fence, attempts, log }: Tried): Parcel {
    const lost = (): void => {
      parcel.dropped = true;
    };
    const parcel: Parcel = { id: message.id, fence, message, attempts, log, dropped: !this.#sending, lost };
    this.#leases.hold(parcel);
    return parcel;
  }

  async #sweep(): Promise<number> {
    let next = await this.#leases.renew();
    for (const [name, lane] of this.#lanes) if (lane.idle) this.#lanes.delete(name);

    for (let after = ""; ; ) {
      const [owed] = await this.db.read(this.store.nextDestination({ after }));
      if (!owed) return next;
      after = owed.destination;
      const [due] = await this.db.read(this.store.nextAttempt(owed));
      if (!due) continue;
      if (due.nextAttemptAt <= this.#platform.clock.now()) this.#lane(owed.destination)?.wake();
      else next = Math.min(next, due.nextAttemptAt);
    }
  }

  async #claim(destination: string, limit: number, { isPaused }: Destination): Promise<Parcel[]> {
    if (!this.#sending) return [];
    try {
      if (isPaused && (await isPaused())) return [];
      const { leaseMs } = this.#options;
      const now = this.#platform.clock.now();
      const rows = await this.db.change(this.store.claim({ destination, now, leaseMs, limit }));
      // The sweep that woke this lane saw only its first due row, not when the next one is.
      if (rows.length > 0 && rows.length < limit) this.#sweeper.wakeAt(now + 10);
      return rows.map((row) => this.#hold({ ...row, correlationId: fromTextColumn(row.correlationId) }, row));
    } catch (err) {
      this.#platform.log.error({ err, destination }, "could not claim deliveries and will try again");
      return [];
    }
  }

  async #deliver(parcel: Parcel, destination: Destination): Promise<void> {
    if (destination.isPaused && (await destination.isPaused().catch(() => true)))
      return void this.#inFlight.track(this.#giveBack(parcel));
    const { message } = parcel;
    const span = startSpan(`deliver ${message.kind}`, message.traceparent, SpanKind.PRODUCER, {
      "waybill.delivery.id": message.id,
      "waybill.delivery.destination": message.destination,
      "waybill.delivery.attempt": parcel.attempts + 1,
    });
    const { clock } = this.#platform;
    const attempt: Attempted = { at: clock.now(), durationMs: 0, status: null, error: null };
    let { retry } = destination;
    try {
      attempt.status = (await destination.send(message, span.traceparent ?? message.traceparent)) ?? null;
    } catch (thrown) {
      attempt.error = describeThrown(thrown);
      if (thrown instanceof Refused)
        Object.assign(attempt, { status: thrown.status, retryAfterMs: thrown.retryAfterMs });
      if (thrown instanceof Undeliverable) retry = { ...retry, maxAttempts: 0 };
    }
    attempt.durationMs = Math.max(0, clock.now() - attempt.at);
    span.end(attempt.error ?? undefined);
    // Not awaited: the lane's slot is free as soon as the receiver has answered.
    if (this.#sending) void this.#inFlight.track(this.#record(parcel, retry, attempt));
  }

  async #record(parcel: Parcel, retry: RetryPolicy, attempt: Attempted): Promise<void> {
    const { id, fence, message } = parcel;
    const record = recordOf(this.#platform, parcel, retry, attempt);
    const { status, nextAttemptAt } = record;
    this.#attempts.inc({ service: this.service, result: status === "pending" ? "retry" : status });
    try {
      await this.db.commit({ guard: this.store.recordAttempt({ id, fence, ...record }), unhurried: true });
      if (nextAttemptAt !== null) this.#sweeper.wakeAt(nextAttemptAt);
    } catch (err) {
      this.#platform.log.error(
        { ...logFields(message), err },
        "could not record a delivery attempt; it will be repeated",
      );
    } finally {
      this.#leases.release(parcel);
    }
  }
}
