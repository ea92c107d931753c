import { reportOf, traceparentOf } from "@waybill/protocol";
import type { OrchestratorContext } from "../context.ts";
import type { Versions } from "../definitions/versions.ts";
import { executionIdOf } from "../engine/command-id.ts";
import { ENDINGS } from "../engine/history.ts";
import { OWN_EVENT } from "../events/outgoing.ts";
import type { Starts } from "../executions/starts.ts";
import { findExecution } from "../store/executions.ts";
import type { Firing } from "./event-triggers.ts";
import { react, TRIGGER_ACTOR } from "./react.ts";

/** Starts a workflow for an event, once however often it is asked. `deliveryId` is the same each time. */
export async function fireTrigger(
  context: OrchestratorContext,
  versions: Versions,
  starts: Starts,
  { event, position, ...ref }: Firing,
  deliveryId: string,
): Promise<void> {
  // An execution's own events and those of its actions may start another, and so on, but not for ever.
  const isOwn = event.type.startsWith(OWN_EVENT);
  const causeId = isOwn ? event.runId : executionIdOf(reportOf(event)?.commandId ?? "");
  const named = causeId ? await findExecution(context.db, causeId) : undefined;
  const cause = named?.tenant === ref.tenant ? named : undefined;
  // An execution has many events and one ending. If each could start its workflow again, a loop
  // would multiply at every level, and the limit on depth would come far too late.
  if (cause?.workflow === ref.workflow && !(isOwn && ENDINGS.has(event.type.slice(OWN_EVENT.length)))) return;

  const trigger = (await versions.compiled(ref)).triggers[position];
  const input = trigger && react(context, trigger, { event });
  if (input === undefined) return;
  await starts.start({
    tenant: ref.tenant,
    workflow: ref.workflow,
    input,
    actor: TRIGGER_ACTOR,
    idempotencyKey: `event:${deliveryId}`,
    correlationId: event.correlationId,
    traceparent: traceparentOf(event.traceId),
    trigger: { type: "event", id: event.id },
    depth: cause && (cause.depth ?? 0) + 1,
  });
}
