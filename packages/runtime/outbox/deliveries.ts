import { type Static, Type } from "@sinclair/typebox";
import { excerpt, expectShape, field, formatTime, type Json, type Page, Problem } from "@waybill/protocol";
import { type Caller, canSee, requireScope } from "../access/caller.ts";
import { fromJsonColumn, fromTextColumn, toTextColumn } from "../database/columns.ts";
import { readPage, toPage } from "../database/paging.ts";
import type { Clock } from "../time/clock.ts";
import { Attempt, attemptsOf } from "./attempts.ts";
import { DELIVERY_STATUSES, MESSAGE_KINDS } from "./message.ts";
import type { Outbox } from "./outbox.ts";
import type { DeliveryRow } from "./store.ts";

export const Delivery = Type.Object(
  {
    id: Type.String({ description: "For an event or a command, its envelope's id." }),
    service: Type.String({ description: "The service that owes the message." }),
    kind: field.oneOf(MESSAGE_KINDS),
    tenant: Type.String(),
    destination: Type.String(),
    runId: Type.String({ description: "The run or execution that the message is about." }),
    correlationId: Type.String(),
    status: field.oneOf(DELIVERY_STATUSES),
    attempts: Type.Integer(),
    nextAttemptAt: field.nullable(field.time()),
    lastError: field.nullable(Type.String()),
    log: Type.Array(Attempt, {
      description: "The first attempt and the latest ones, 20 at most, oldest first.",
    }),
    createdAt: field.time(),
    endedAt: field.nullable(field.time()),
    envelope: field.anyJson({ description: "Null for a cancel request, which may hold credentials." }),
  },
  { title: "Delivery" },
);
export type Delivery = Static<typeof Delivery>;

export const DeliveryQuery = Type.Object(
  {
    status: Type.Optional(field.oneOf(DELIVERY_STATUSES)),
    runId: Type.Optional(field.identifier("Only those about this run or execution.")),
    ...field.pageFields,
  },
  { additionalProperties: false },
);

/** What an operator can do with the outboxes of a process, shown as one. */
export class Deliveries {
  readonly #outboxes: Outbox[];
  readonly #clock: Clock;

  constructor(outboxes: Outbox[], clock: Clock) {
    this.#outboxes = outboxes;
    this.#clock = clock;
  }

  async list(caller: Caller, query: Json): Promise<Page<Delivery>> {
    requireScope(caller, "outbox:read");
    const { status, runId, ...page } = expectShape(DeliveryQuery, query, "INVALID_REQUEST");
    const items: Delivery[] = [];
    let more = false;
    for (const { db, store, service } of this.#outboxes) {
      const filters = { tenant: caller.tenant, status, run_id: runId };
      const rows = await readPage<DeliveryRow>(db, store.listing, filters, page);
      items.push(...rows.items.map((row) => toDelivery(service, row)));
      more ||= rows.nextCursor !== null;
    }
    items.sort((a, b) => (a.id < b.id ? 1 : -1));
    const merged = toPage(items, page.limit, ({ id }) => id);
    return more ? { ...merged, nextCursor: merged.items.at(-1)?.id ?? null } : merged;
  }

  async get(caller: Caller, id: string): Promise<Delivery> {
    requireScope(caller, "outbox:read");
    const { outbox, row } = await this.#find(caller, id);
    return toDelivery(outbox.service, row);
  }

  async redrive(caller: Caller, id: string): Promise<Delivery> {
    requireScope(caller, "outbox:write");
    const { outbox, row } = await this.#find(caller, id);
    return toDelivery(outbox.service, await outbox.redrive(row));
  }

  async redriveAll(caller: Caller): Promise<{ redriven: number }> {
    requireScope(caller, "outbox:write");
    let redriven = 0;
    for (const outbox of this.#outboxes) {
      const query = outbox.store.redriveAll({ tenant: caller.tenant, now: this.#clock.now() });
      redriven += (await outbox.db.change(query)).length;
      outbox.wake();
    }
    return { redriven };
  }

  async #find(caller: Caller, id: string): Promise<{ outbox: Outbox; row: DeliveryRow }> {
    for (const outbox of this.#outboxes) {
      const [row] = await outbox.db.read(outbox.store.get({ id: toTextColumn(id) }));
      if (row && canSee(caller, row.tenant)) return { outbox, row };
    }
    throw new Problem("NOT_FOUND", `There is no delivery "${excerpt(id)}".`);
  }
}

export function toDelivery(service: string, row: DeliveryRow): Delivery {
  return {
    id: row.id,
    service,
    kind: row.kind,
    tenant: row.tenant,
    destination: row.destination,
    runId: row.runId,
    correlationId: fromTextColumn(row.correlationId),
    status: row.status,
    attempts: row.attempts,
    nextAttemptAt: formatTime(row.nextAttemptAt),
    lastError: row.lastError && fromTextColumn(row.lastError),
    log: attemptsOf(row.log),
    createdAt: formatTime(row.createdAt),
    endedAt: formatTime(row.endedAt),
    envelope: row.kind === "cancel" ? null : fromJsonColumn(row.body),
  };
}
