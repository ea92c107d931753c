import { type EventEnvelope, stringifyJson, traceparentOf } from "@waybill/protocol";
import { matchesPattern, type Query } from "@waybill/runtime";
import { SELF } from "../commands/routing.ts";
import type { OrchestratorContext } from "../context.ts";
import type { Compiled } from "../definitions/compile/workflow.ts";
import type { WorkflowRef } from "../definitions/versions.ts";
import type { Announcement } from "../events/outgoing.ts";
import {
  deleteEarlierTriggers,
  insertTrigger,
  type TriggerRow,
  triggersOfTenant,
} from "../store/triggers.ts";

/** The body of a `trigger` delivery. */
export interface Firing extends Omit<TriggerRow, "type"> {
  event: EventEnvelope;
}

export function eventTriggerQueries(ref: WorkflowRef, { triggers }: Compiled): Query[] {
  const inserts = triggers.flatMap((trigger, position) =>
    trigger.kind === "event" ? [insertTrigger({ ...ref, position, type: trigger.type })] : [],
  );
  return [deleteEarlierTriggers(ref), ...inserts];
}

/** Matches events to the triggers that want them. A match is stored with its event, so it fires whatever crashes. */
export class EventTriggers {
  readonly #context: OrchestratorContext;
  readonly #nextReads = new Map<string, Promise<TriggerRow[]>>();

  constructor(context: OrchestratorContext) {
    this.#context = context;
  }

  /** The deliveries to commit with these events. */
  async firing(tenant: string, announcements: Announcement[]): Promise<Query[]> {
    const { outbox, newId } = this.#context;
    const triggers = announcements.length === 0 ? [] : await this.#triggersOf(tenant);
    return triggers.flatMap(({ type: pattern, ...trigger }) =>
      announcements
        .filter(({ type }) => matchesPattern(pattern, type))
        .map((announcement) => {
          const event = announcement.event();
          const id = newId();
          const ties = {
            runId: id,
            correlationId: event.correlationId ?? event.id,
            traceparent: traceparentOf(event.traceId),
          };
          return outbox.enqueue({
            ...ties,
            id,
            tenant,
            kind: "trigger",
            destination: SELF,
            body: stringifyJson({ ...trigger, event } satisfies Firing),
          });
        }),
    );
  }

  /** Never cached, so a trigger works from the moment that any replica has registered it. One turn shares a read. */
  #triggersOf(tenant: string): Promise<TriggerRow[]> {
    const { db, clock } = this.#context;
    let read = this.#nextReads.get(tenant);
    if (!read) {
      read = new Promise<void>((resolve) => clock.soon(resolve)).then(() => {
        this.#nextReads.delete(tenant);
        return db.read(triggersOfTenant({ tenant }));
      });
      this.#nextReads.set(tenant, read);
    }
    return read;
  }
}
