import {
  durationMs,
  excerpt,
  expectShape,
  type Json,
  type Page,
  Problem,
  parseTime,
} from "@waybill/protocol";
import {
  type Caller,
  EgressPolicy,
  mapPage,
  readPage,
  requireScope,
  tenantOf,
  toTextColumn,
} from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { boundsOf, positionAt, positionOf } from "../feed/reading.ts";
import type { Sequencer } from "../feed/sequencer.ts";
import { type Bounds, holdFrom } from "../store/feed.ts";
import {
  deleteSubscription,
  hastenWebhooks,
  insertSubscription,
  PARTNER,
  rewindSubscription,
  type SubscriptionRow,
  subscriptionById,
  subscriptionListing,
  subscriptionsOfTenant,
  updateSubscription,
  withdrawWebhooks,
} from "../store/partners.ts";
import { requireDeliverable } from "./address.ts";
import type { FanOut } from "./fan-out.ts";
import {
  NewSubscription,
  Replay,
  Rotation,
  SubscriptionChange,
  SubscriptionsQuery,
  type SubscriptionView,
  type SubscriptionWithSecret,
  subscriptionViewOf,
} from "./shapes.ts";
import { liveSecrets, newSigningSecret } from "./signatures.ts";

const MAX_SUBSCRIPTIONS = 100;
/** Each is one more signature in a header. */
const MAX_LIVE_SECRETS = 10;

/** Who is sent a tenant's events. */
export class Subscriptions {
  readonly #context: OrchestratorContext;
  readonly #sequencer: Sequencer;
  readonly #fanOut: FanOut;
  readonly #egress: EgressPolicy;

  constructor(context: OrchestratorContext, sequencer: Sequencer, fanOut: FanOut) {
    this.#context = context;
    this.#sequencer = sequencer;
    this.#fanOut = fanOut;
    this.#egress = new EgressPolicy(context.settings);
  }

  /** It gets the events that are stored from now on. */
  async create(caller: Caller, request: Json): Promise<SubscriptionWithSecret> {
    requireScope(caller, "subscriptions:write");
    const { db, clock, newId } = this.#context;
    const chosen = this.#columnsOf(expectShape(NewSubscription, request, "INVALID_REQUEST"));
    const tenant = tenantOf(caller);
    if ((await db.read(subscriptionsOfTenant({ tenant }))).length >= MAX_SUBSCRIPTIONS)
      throw new Problem(
        "LIMIT_EXCEEDED",
        `A tenant may have ${MAX_SUBSCRIPTIONS} subscriptions. Delete one first.`,
      );

    const secret = newSigningSecret();
    const { head } = await this.#bounds(tenant);
    const row: SubscriptionRow = {
      id: newId(),
      tenant,
      url: "",
      types: "[]",
      format: "envelope",
      description: null,
      paused: 0,
      secrets: JSON.stringify([secret]),
      position: head,
      revision: 0,
      createdAt: clock.now(),
      ...chosen,
    };
    await db.commit({ guard: insertSubscription(row) });
    this.#fanOut.grown(tenant);
    return { ...(await this.#view(row)), secret: secret.value };
  }

  async list(caller: Caller, query: Json): Promise<Page<SubscriptionView>> {
    requireScope(caller, "subscriptions:read");
    const { db, clock } = this.#context;
    const request = expectShape(SubscriptionsQuery, query, "INVALID_REQUEST");
    const tenant = tenantOf(caller);
    const page = await readPage<SubscriptionRow>(db, subscriptionListing, { tenant }, request);
    const { head } = await boundsOf(db, tenant);
    return mapPage(page, (row) => subscriptionViewOf(row, head, clock.now()));
  }

  async get(caller: Caller, id: string): Promise<SubscriptionView> {
    requireScope(caller, "subscriptions:read");
    return this.#view(await this.#find(caller, id));
  }

  async change(caller: Caller, id: string, request: Json): Promise<SubscriptionView> {
    requireScope(caller, "subscriptions:write");
    const changes = this.#columnsOf(expectShape(SubscriptionChange, request, "INVALID_REQUEST"));
    const row = await this.#update(caller, id, () => changes);
    const { db, clock, outbox } = this.#context;
    // A retry may be a day away, and either of these says that the partner is ready now.
    if (changes.paused === 0 || changes.url !== undefined)
      await db.commit({ guard: hastenWebhooks({ destination: PARTNER + row.id, now: clock.now() }) });
    this.#fanOut.grown(row.tenant);
    outbox.wake();
    return this.#view(row);
  }

  /** Every earlier secret gets the overlap, so a rotation whose reply was lost can safely be repeated. */
  async rotate(caller: Caller, id: string, request: Json): Promise<SubscriptionWithSecret> {
    requireScope(caller, "subscriptions:write");
    const { overlap = "24h" } = expectShape(Rotation, request, "INVALID_REQUEST");
    const now = this.#context.clock.now();
    const end = now + durationMs(overlap);
    const secret = newSigningSecret();
    const row = await this.#update(caller, id, ({ secrets }) => {
      const earlier = (end > now ? liveSecrets(secrets, now) : []).map(({ value, expiresAt }) => ({
        value,
        expiresAt: Math.min(expiresAt ?? end, end),
      }));
      if (earlier.length < MAX_LIVE_SECRETS) return { secrets: JSON.stringify([secret, ...earlier]) };
      throw new Problem(
        "LIMIT_EXCEEDED",
        `${MAX_LIVE_SECRETS} secrets are signing already. Wait for an overlap to end, or rotate with the overlap "0s".`,
      );
    });
    return { ...(await this.#view(row)), secret: secret.value };
  }

  /** Sends the events after a point once more, also those from before the subscription was made. */
  async replay(caller: Caller, id: string, request: Json): Promise<SubscriptionView> {
    requireScope(caller, "subscriptions:write");
    const { db } = this.#context;
    const { after, since } = expectShape(Replay, request, "INVALID_REQUEST");
    if ((after === undefined) === (since === undefined))
      throw new Problem(
        "INVALID_REQUEST",
        'Say where to replay from with either "after" (a cursor, or "oldest") or "since" (a time).',
      );

    const { tenant, ...row } = await this.#find(caller, id);
    const bounds = await this.#bounds(tenant);
    const position = after
      ? positionOf(after, bounds)
      : await positionAt(db, tenant, parseTime(since ?? "") ?? 0, bounds);
    if (position < bounds.head) {
      const write = {
        guard: holdFrom({ tenant, position }),
        queries: [rewindSubscription({ id: row.id, position })],
      };
      // Pruning came between. The oldest event, or the first since a time, is now a later one.
      if (!(await db.commit(write))) return this.replay(caller, id, request);
    }
    const view = await this.#view({ ...row, tenant, position: Math.min(position, row.position) });
    this.#fanOut.grown(tenant);
    return view;
  }

  /** What it was still owed is withdrawn. Its deliveries stay readable for the retention period. */
  async delete(caller: Caller, id: string): Promise<{ id: string; deleted: true }> {
    requireScope(caller, "subscriptions:write");
    const { db, clock } = this.#context;
    const row = await this.#find(caller, id);
    const owed = withdrawWebhooks({ tenant: row.tenant, destination: PARTNER + row.id, now: clock.now() });
    await db.commit({ guard: deleteSubscription(row), queries: [owed] });
    return { id, deleted: true };
  }

  #columnsOf({ url, types, format, description, paused }: SubscriptionChange): Partial<SubscriptionRow> {
    if (url !== undefined) requireDeliverable(url, this.#egress);
    return {
      ...(url !== undefined && { url: toTextColumn(url) }),
      ...(types && { types: JSON.stringify(types) }),
      ...(format && { format }),
      ...(description !== undefined && { description: toTextColumn(description) ?? null }),
      ...(paused !== undefined && { paused: Number(paused) }),
    };
  }

  async #update(
    caller: Caller,
    id: string,
    changesTo: (row: SubscriptionRow) => Partial<SubscriptionRow>,
  ): Promise<SubscriptionRow> {
    for (;;) {
      const stored = await this.#find(caller, id);
      const row = { ...stored, ...changesTo(stored) };
      if (await this.#context.db.commit({ guard: updateSubscription(row) })) return row;
    }
  }

  async #find(caller: Caller, id: string): Promise<SubscriptionRow> {
    const [row] = await this.#context.db.read(subscriptionById({ id: toTextColumn(id) }));
    if (row?.tenant === tenantOf(caller)) return row;
    throw new Problem("NOT_FOUND", `There is no subscription "${excerpt(id)}".`);
  }

  async #bounds(tenant: string): Promise<Bounds> {
    await this.#sequencer.flush();
    return boundsOf(this.#context.db, tenant);
  }

  async #view(row: SubscriptionRow): Promise<SubscriptionView> {
    const { db, clock } = this.#context;
    return subscriptionViewOf(row, (await boundsOf(db, row.tenant)).head, clock.now());
  }
}
