import { Problem } from "@waybill/protocol";
import type { OrchestratorContext } from "../context.ts";
import type { Audience } from "./sequencer.ts";
import { EventStream, type Following } from "./stream.ts";

const TOPIC = "feed";
const MAX_STREAMS_OF_TENANT = 1000;

/** The streams that this process is serving. Each is woken when its feed grows, on any replica. */
export class Streams implements Audience {
  readonly #context: OrchestratorContext;
  readonly #open = new Map<string, Set<EventStream>>();
  #closed = false;

  constructor(context: OrchestratorContext) {
    this.#context = context;
    context.db.replicas?.listen(TOPIC, (tenant) => this.#wake(tenant));
  }

  awaits(tenant: string): boolean {
    return this.#open.has(tenant);
  }

  grown(tenant: string): void {
    this.#wake(tenant);
    this.#context.db.replicas?.announce(TOPIC, tenant);
  }

  open(following: Following, signal: AbortSignal): EventStream {
    if (this.#closed) throw new Problem("SHUTTING_DOWN", "The process is stopping. Connect again.");
    const { tenant } = following;
    const peers = this.#open.get(tenant) ?? new Set();
    if (peers.size >= MAX_STREAMS_OF_TENANT)
      throw new Problem(
        "OVERLOADED",
        `The tenant has ${MAX_STREAMS_OF_TENANT} streams open. Close one first.`,
      );
    const stream = new EventStream(this.#context, following, () => {
      signal.removeEventListener("abort", end);
      peers.delete(stream);
      if (peers.size === 0) this.#open.delete(tenant);
    });
    const end = (): void => stream.end();
    this.#open.set(tenant, peers.add(stream));
    if (signal.aborted) end();
    else signal.addEventListener("abort", end);
    return stream;
  }

  close(): void {
    this.#closed = true;
    for (const peers of this.#open.values()) for (const stream of peers) stream.end();
  }

  #wake(tenant: string): void {
    for (const stream of this.#open.get(tenant) ?? []) stream.wake();
  }
}
