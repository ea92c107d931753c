import { actionName, type CommandEnvelope, isJsonObject, type Json, parseTrn } from "@waybill/protocol";
import { toTextColumn } from "../database/columns.ts";
import { type Delivery, toDelivery } from "../outbox/deliveries.ts";
import type { Outbox } from "../outbox/outbox.ts";
import { type Draft, itemId, type Sheet } from "./sheet.ts";

/** The action's name, or the workflow's. */
export function targetName(target: string): string {
  const trn = parseTrn(target);
  return (trn && (actionName(trn) ?? trn.path)) || target;
}

export function commandDraft(command: CommandEnvelope, at: number, parentId: string | null): Draft {
  return {
    kind: "command",
    key: command.id,
    parentId,
    commandId: command.id,
    name: targetName(command.target),
    status: "issued",
    from: at,
    envelope: command as Json,
  };
}

/** Nothing if it is not an event. `owner` says whether the event's `runId` names a run or an execution. */
export function eventDraft(
  envelope: Json,
  at: number,
  owner: (runId: string) => "run" | "execution",
): Draft | undefined {
  if (!isJsonObject(envelope) || typeof envelope.id !== "string") return undefined;
  const { id: eventId, type, runId, data } = envelope;
  const kind = typeof runId === "string" ? owner(runId) : undefined;
  const commandId = isJsonObject(data) ? data.commandId : undefined;
  return {
    kind: "event",
    key: eventId,
    eventId,
    name: String(type),
    status: "emitted",
    from: at,
    envelope,
    parentId: kind ? itemId(kind, String(runId)) : null,
    ...(kind ? { [`${kind}Id`]: runId } : {}),
    ...(typeof commandId === "string" ? { commandId } : {}),
  };
}

export async function readDelivery(sheet: Sheet, outbox: Outbox, id: string): Promise<Delivery | undefined> {
  const [row] = await outbox.db.read(outbox.store.get({ id: toTextColumn(id) }));
  sheet.charge(row?.body ?? null);
  return row && toDelivery(outbox.service, row);
}

/** A delivery and its attempts. */
export function addDelivery(
  sheet: Sheet,
  delivery: Delivery,
  links: Pick<Draft, "parentId" | "commandId" | "runId" | "eventId" | "executionId" | "envelope">,
): void {
  const { id: deliveryId, kind, destination, status, attempts, nextAttemptAt, log } = delivery;
  const spans = log.map(({ at, durationMs }) => ({ from: Date.parse(at), to: Date.parse(at) + durationMs }));
  const from = Date.parse(delivery.createdAt);
  // A dead one has no end of its own, because it may yet be redriven.
  const end = delivery.endedAt ? Date.parse(delivery.endedAt) : (spans.at(-1)?.to ?? from);
  sheet.add({
    kind: "delivery",
    key: deliveryId,
    deliveryId,
    ...links,
    name: `${kind} to ${destination}`,
    status,
    from,
    to: status === "pending" ? null : end,
    error: status === "delivered" ? null : delivery.lastError,
    data: { kind, destination, attempts, nextAttemptAt },
  });
  for (const [index, { at, status: httpStatus, error }] of log.entries()) {
    sheet.add({
      kind: "delivery-attempt",
      key: `${deliveryId}/${at}/${index}`,
      deliveryId,
      from,
      ...spans[index],
      parentId: itemId("delivery", deliveryId),
      name: httpStatus === null ? "attempt" : `HTTP ${httpStatus}`,
      status: error === null ? "delivered" : "failed",
      error,
      data: httpStatus === null ? null : { status: httpStatus },
    });
  }
}
