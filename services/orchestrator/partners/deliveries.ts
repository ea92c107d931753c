import { type Static, Type } from "@sinclair/typebox";
import { excerpt, expectShape, field, isJsonObject, type Json, type Page, Problem } from "@waybill/protocol";
import {
  type Caller,
  Delivery,
  DeliveryQuery,
  type DeliveryRow,
  mapPage,
  readPage,
  requireScope,
  tenantOf,
  toDelivery,
  toTextColumn,
} from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { PARTNER, redriveWebhooks, webhookListing } from "../store/partners.ts";

const subscriptionId = Type.Optional(field.identifier("Only this subscription's."));
const correlationId = Type.Optional(field.identifier("Only those with this correlation id."));

export const PartnerDeliveriesQuery = Type.Object(
  { subscriptionId, correlationId, ...DeliveryQuery.properties },
  { additionalProperties: false },
);

export const Redrive = Type.Object(
  { subscriptionId },
  { title: "DeliveriesRedrive", additionalProperties: false },
);

export const PartnerDelivery = Type.Object(
  {
    ...Delivery.properties,
    id: Type.String({ description: "Sent as `webhook-id`." }),
    subscriptionId: Type.String(),
    eventId: Type.String(),
    eventType: Type.String(),
  },
  { title: "PartnerDelivery" },
);
export type PartnerDelivery = Static<typeof PartnerDelivery>;

/** The part of the outbox that is owed to subscriptions, for those who may see nothing else of it. */
export class PartnerDeliveries {
  readonly #context: OrchestratorContext;

  constructor(context: OrchestratorContext) {
    this.#context = context;
  }

  async list(caller: Caller, query: Json): Promise<Page<PartnerDelivery>> {
    requireScope(caller, "subscriptions:read");
    const { subscriptionId, status, runId, correlationId, ...page } = expectShape(
      PartnerDeliveriesQuery,
      query,
      "INVALID_REQUEST",
    );
    const destination = subscriptionId && PARTNER + subscriptionId;
    const filters = {
      tenant: tenantOf(caller),
      destination,
      status,
      run_id: runId,
      correlation_id: correlationId,
    };
    return mapPage(await readPage<DeliveryRow>(this.#context.db, webhookListing, filters, page), viewOf);
  }

  async get(caller: Caller, id: string): Promise<PartnerDelivery> {
    requireScope(caller, "subscriptions:read");
    return viewOf(await this.#find(caller, id));
  }

  async redrive(caller: Caller, id: string): Promise<PartnerDelivery> {
    requireScope(caller, "subscriptions:write");
    return viewOf(await this.#context.outbox.redrive(await this.#find(caller, id)));
  }

  async redriveAll(caller: Caller, request: Json): Promise<{ redriven: number }> {
    requireScope(caller, "subscriptions:write");
    const { db, clock, outbox } = this.#context;
    const { subscriptionId } = expectShape(Redrive, request, "INVALID_REQUEST");
    const destination = subscriptionId ? PARTNER + toTextColumn(subscriptionId) : null;
    const rows = await db.change(
      redriveWebhooks({ tenant: tenantOf(caller), destination, now: clock.now() }),
    );
    outbox.wake();
    return { redriven: rows.length };
  }

  async #find(caller: Caller, id: string): Promise<DeliveryRow> {
    const { db, outbox } = this.#context;
    const [row] = await db.read(outbox.store.get({ id: toTextColumn(id) }));
    if (row?.kind === "webhook" && row.tenant === tenantOf(caller)) return row;
    throw new Problem("NOT_FOUND", `There is no delivery "${excerpt(id)}".`);
  }
}

function viewOf(row: DeliveryRow): PartnerDelivery {
  const { envelope, ...delivery } = toDelivery("orchestrator", row);
  const { id, type } = isJsonObject(envelope) ? envelope : {};
  const subscriptionId = row.destination.slice(PARTNER.length);
  return { ...delivery, subscriptionId, eventId: String(id), eventType: String(type), envelope };
}
