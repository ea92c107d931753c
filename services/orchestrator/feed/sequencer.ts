import { coalesced, InFlight, type Query, Sweeper, toTextColumn } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import {
  advanceHead,
  beginFeed,
  dequeueStub,
  enqueueStub,
  insertEntry,
  insertOwnEvent,
  type Queued,
  queuedStubs,
  type Stub,
} from "../store/feed.ts";

const BATCH = 1000;
/** How long events gather while nobody is waiting for them. */
const GATHER_MS = 50;

export type NewStub = Omit<Stub, "storedAt">;

/** Whoever follows feeds as they grow. */
export interface Audience {
  awaits(tenant: string): boolean;
  /** Called when this process has given positions to some of the tenant's events. */
  grown(tenant: string): void;
}

/**
 * Gives committed events their positions: 1, 2, 3… in each tenant. A position given before the commit
 * could become visible after a higher one, and a reader would pass over it. Given afterwards, under a
 * compare-and-set on the tenant's head, positions appear in order and no writer waits for another.
 */
export class Sequencer {
  readonly #context: OrchestratorContext;
  readonly #sweeper: Sweeper;
  readonly #audiences: Audience[] = [];
  readonly #inFlight = new InFlight();
  #active = false;

  constructor(context: OrchestratorContext) {
    this.#context = context;
    this.#sweeper = new Sweeper(context, "feed sequencer", context.settings.outboxIntervalMs, async () => {
      await this.flush();
      return undefined;
    });
  }

  /** Resolves once every event that had committed before the call has its position. */
  readonly flush = coalesced(() => this.#inFlight.track(this.#emptyQueue()));

  join(audience: Audience): void {
    this.#audiences.push(audience);
  }

  isAwaited(tenant: string): boolean {
    return this.#audiences.some((audience) => audience.awaits(tenant));
  }

  /** The query that puts an event in the feed. It belongs in the write that stores the envelope. */
  add(stub: NewStub): Query {
    const query = enqueueStub({
      storedAt: this.#context.clock.now(),
      ...stub,
      type: toTextColumn(stub.type),
    });
    return { onCommit: () => this.#wake(stub.tenant), ...query };
  }

  /** Likewise, for an event whose envelope is stored nowhere else. */
  addOwn(stub: Pick<Stub, "tenant" | "type" | "traceparent">, envelope: string): Query[] {
    const receipt = this.#context.newId();
    return [
      insertOwnEvent({ receipt, envelope }),
      this.add({ receipt, characters: envelope.length, ...stub }),
    ];
  }

  start(): void {
    this.#active = true;
    this.#sweeper.start();
  }

  /** What is still queued gets its position from another replica, or after the next start. */
  async stop(): Promise<void> {
    this.#active = false;
    await this.#sweeper.stop();
    await this.#inFlight.idle();
  }

  #wake(tenant: string): void {
    // The sweep reports a failure, and tries again.
    if (this.#active && this.isAwaited(tenant)) this.flush().catch(() => {});
    else this.#sweeper.wakeAt(this.#context.clock.now() + GATHER_MS);
  }

  async #emptyQueue(): Promise<void> {
    // Set once the end of the queue has been seen, so that later events cannot keep this going.
    let last: string | undefined;
    for (;;) {
      const queued = await this.#context.db.read(queuedStubs({ limit: BATCH }));
      const [first] = queued;
      if (!first || (last !== undefined && first.receipt > last)) return;
      if (queued.length < BATCH) last ??= queued.at(-1)?.receipt;
      const won = await Promise.all(byTenant(queued).map((stubs) => this.#append(stubs)));
      if (queued.length < BATCH && won.every(Boolean)) return;
    }
  }

  /** False if another replica moved the head first. */
  async #append(stubs: [Queued, ...Queued[]]): Promise<boolean> {
    const [{ tenant, head: from }] = stubs;
    let [{ head, headTime }] = stubs;
    const queries: Query[] = [];
    for (const stub of stubs) {
      headTime = Math.max(headTime, stub.storedAt);
      queries.push(dequeueStub(stub), insertEntry({ position: ++head, ...stub, storedAt: headTime }));
    }
    const guard = (from === 0 ? beginFeed : advanceHead)({ tenant, from, head, headTime });
    if (!(await this.#context.db.commit({ guard, queries }))) return false;
    for (const audience of this.#audiences) audience.grown(tenant);
    return true;
  }
}

function byTenant(queued: Queued[]): [Queued, ...Queued[]][] {
  const groups = new Map<string, [Queued, ...Queued[]]>();
  for (const stub of queued) if (!groups.get(stub.tenant)?.push(stub)) groups.set(stub.tenant, [stub]);
  return [...groups.values()];
}
