import { type EventEnvelope, Problem } from "@waybill/protocol";
import { fromJsonColumn, InFlight, type Message, Sweeper, toTextColumn } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { boundsOf, type Entry, readSlice, type Slice } from "../feed/reading.ts";
import type { Audience } from "../feed/sequencer.ts";
import {
  advanceSubscription,
  PARTNER,
  type SubscriptionRow,
  subscribedTenants,
  subscriptionsOfTenant,
} from "../store/partners.ts";

const SLICE = { limit: 200, maxCharacters: 1024 * 1024 };

/**
 * Turns the feed into deliveries. A subscription's position moves in the commit that stores the
 * deliveries for the events that it passes, so each is stored once, whatever crashes or races.
 */
export class FanOut implements Audience {
  readonly #context: OrchestratorContext;
  readonly #sweeper: Sweeper;
  readonly #inFlight = new InFlight();
  /** The tenants being worked on, and whether each needs another round. */
  readonly #again = new Map<string, boolean>();
  /** Only a hint for haste: a tenant that is missing from it is served a moment later. */
  #subscribed = new Set<string>();
  #active = false;

  constructor(context: OrchestratorContext) {
    this.#context = context;
    this.#sweeper = new Sweeper(context, "fan-out", context.settings.outboxIntervalMs, () => this.#sweep());
  }

  awaits(tenant: string): boolean {
    return this.#subscribed.has(tenant);
  }

  /** Also call it when one of the tenant's subscriptions has changed. */
  grown(tenant: string): void {
    if (!this.#active) return;
    const idle = !this.#again.has(tenant);
    this.#again.set(tenant, true);
    if (idle) void this.#inFlight.track(this.#serve(tenant));
  }

  start(): void {
    this.#active = true;
    this.#sweeper.start();
  }

  async stop(): Promise<void> {
    this.#active = false;
    await this.#sweeper.stop();
    await this.#inFlight.idle();
  }

  async #sweep(): Promise<undefined> {
    const tenants = await this.#context.db.read(subscribedTenants({}));
    this.#subscribed = new Set(tenants.map(({ tenant }) => tenant));
    for (const { tenant, behind } of tenants) if (behind > 0) this.grown(tenant);
  }

  /** A round gives each subscription one slice, so a long replay does not hold up the others. */
  async #serve(tenant: string): Promise<void> {
    const { db, log } = this.#context;
    const report = (err: unknown): void =>
      log.error({ err, tenant }, "could not make deliveries and will try again");
    while (this.#active && this.#again.get(tenant)) {
      this.#again.set(tenant, false);
      const all = await db.read(subscriptionsOfTenant({ tenant })).catch(report);
      const running = all?.filter(({ paused }) => !paused) ?? [];
      if (running.length > 0) this.#subscribed.add(tenant);
      const more = await Promise.all(
        running.map((subscription) => this.#advance(subscription).catch(report)),
      );
      if (more.includes(true)) this.#again.set(tenant, true);
    }
    this.#again.delete(tenant);
  }

  /** Whether there may be more to do. */
  async #advance(subscription: SubscriptionRow): Promise<boolean> {
    const { db, outbox } = this.#context;
    const { entries, through, more } = await this.#next(subscription);
    if (through === subscription.position) return false;
    const queries = entries.map((entry) => outbox.enqueue(this.#delivery(subscription, entry)));
    const won = await db.commit({ guard: advanceSubscription({ ...subscription, through }), queries });
    return more || !won;
  }

  async #next({ tenant, position: after, types }: SubscriptionRow): Promise<Slice> {
    const { db } = this.#context;
    try {
      return await readSlice(db, { tenant, after, types: fromJsonColumn<string[]>(types), ...SLICE });
    } catch (error) {
      if (!(error instanceof Problem && error.code === "CURSOR_EXPIRED")) throw error;
      // Pruning passes no stored position. So either this one is stale, and its compare-and-set will
      // fail, or the events came and went before the subscription was stored.
      return { entries: [], through: (await boundsOf(db, tenant)).pruned, more: true };
    }
  }

  /** It has its own copy of the envelope, because a dead delivery outlives the feed. */
  #delivery({ id, tenant }: SubscriptionRow, { envelope, traceparent }: Entry): Message {
    const event = fromJsonColumn<EventEnvelope>(envelope);
    return {
      id: this.#context.newId(),
      tenant,
      kind: "webhook",
      destination: PARTNER + id,
      runId: toTextColumn(event.runId ?? event.id),
      correlationId: event.correlationId ?? event.id,
      traceparent,
      body: envelope,
    };
  }
}
