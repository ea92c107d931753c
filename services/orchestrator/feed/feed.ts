import { type Static, Type } from "@sinclair/typebox";
import { EventEnvelope, expectShape, field, type Json } from "@waybill/protocol";
import { type Caller, DEFAULT_PAGE_LIMIT, fromJsonColumn, requireScope, tenantOf } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { boundsOf, positionOf, readSlice } from "./reading.ts";
import type { Sequencer } from "./sequencer.ts";
import { standingOf } from "./standing.ts";
import type { EventStream, Following } from "./stream.ts";
import { Streams } from "./streams.ts";
import { AS_ENVELOPES } from "./wording.ts";

const PAGE_CHARACTERS = 8 * 1024 * 1024;
/** A page that has found nothing gives up after this many reads, and says where it got to. */
const MAX_READS = 20;

const after = (fallback: string) =>
  Type.Optional(field.identifier(`A cursor, \`oldest\` or \`now\` (${fallback}).`, 64));
const types = Type.Optional(
  field.identifier("Event types, separated by commas; `*` stands for any characters.", 2048),
);

export const FeedQuery = Type.Object(
  { after: after("oldest"), types, ...field.pageFields },
  { additionalProperties: false },
);

export const StreamQuery = Type.Object({ after: after("now"), types }, { additionalProperties: false });

export const FeedEvent = Type.Object(
  { ...EventEnvelope.properties, cursor: Type.String({ description: "This event's place in the feed." }) },
  { title: "FeedEvent" },
);
export type FeedEvent = Static<typeof FeedEvent>;

export const FeedPage = Type.Object(
  {
    ...field.pageOf(FeedEvent).properties,
    lastCursor: Type.String({ description: "Where this page ended. Unlike `nextCursor` it is never null." }),
  },
  { title: "FeedPage" },
);
export type FeedPage = Static<typeof FeedPage>;

export interface StreamOptions {
  /** Takes the place of `after`, which a client that reconnects still has in its URL. */
  lastEventId?: string;
  /** The caller's bearer token, if it sent one. */
  token?: string;
  signal: AbortSignal;
}

/** Every event of a tenant, in one order that never changes. */
export class Feed {
  readonly #context: OrchestratorContext;
  readonly #sequencer: Sequencer;
  readonly #streams: Streams;

  constructor(context: OrchestratorContext, sequencer: Sequencer) {
    this.#context = context;
    this.#sequencer = sequencer;
    this.#streams = new Streams(context);
    sequencer.join(this.#streams);
  }

  async page(caller: Caller, query: Json): Promise<FeedPage> {
    requireScope(caller, "events:read");
    const {
      after,
      cursor,
      types,
      limit = DEFAULT_PAGE_LIMIT,
    } = expectShape(FeedQuery, query, "INVALID_REQUEST");
    const tenant = tenantOf(caller);
    const selection = { tenant, types: patternsIn(types), limit, maxCharacters: PAGE_CHARACTERS };
    let position = await this.#locate(tenant, cursor ?? after ?? "oldest");
    for (let reads = 1; ; reads++) {
      const { entries, through, more } = await readSlice(this.#context.db, { ...selection, after: position });
      position = through;
      if (entries.length === 0 && more && reads < MAX_READS) continue;
      const items = entries.map((entry) => ({
        ...fromJsonColumn<EventEnvelope>(entry.envelope),
        cursor: String(entry.position),
      }));
      return { items, nextCursor: more ? String(through) : null, lastCursor: String(through) };
    }
  }

  /** The feed as server-sent events. */
  async stream(caller: Caller, query: Json, options: StreamOptions): Promise<ReadableStream<Uint8Array>> {
    requireScope(caller, "events:read");
    const { after = "now", types } = expectShape(StreamQuery, query, "INVALID_REQUEST");
    const tenant = tenantOf(caller);
    const stands = await standingOf(this.#context, caller, options.token);
    const position = await this.#locate(tenant, options.lastEventId || after);
    const following = { tenant, after: position, types: patternsIn(types), stands, wording: AS_ENVELOPES };
    return this.follow(following, options.signal).body;
  }

  /** Checks no scope: the wording must show only what its reader may see. */
  follow(following: Following, signal: AbortSignal): EventStream {
    return this.#streams.open(following, signal);
  }

  /** The position of the tenant's latest event, or the one nearest to `wanted` that the feed can go on from. */
  async position(tenant: string, wanted = Number.POSITIVE_INFINITY): Promise<number> {
    await this.#sequencer.flush();
    const { head, pruned } = await boundsOf(this.#context.db, tenant);
    return Math.max(pruned, Math.min(head, wanted));
  }

  /** Ends every stream, and refuses new ones. */
  close(): void {
    this.#streams.close();
  }

  async #locate(tenant: string, cursor: string): Promise<number> {
    await this.#sequencer.flush();
    return positionOf(cursor, await boundsOf(this.#context.db, tenant));
  }
}

function patternsIn(list = ""): string[] {
  return list
    .split(",")
    .map((pattern) => pattern.trim())
    .filter(Boolean);
}
