import { type EventEnvelope, stringifyJson, traceparentOf } from "@waybill/protocol";
import { matchesPattern, type Query, sharedRead } from "@waybill/runtime";
import { SELF } from "../commands/routing.ts";
import type { OrchestratorContext } from "../context.ts";
import type { Compiled } from "../definitions/compile/workflow.ts";
import type { WorkflowRef } from "../definitions/versions.ts";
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
  /** Never cached, so a trigger works from the moment that any replica has registered it. */
  readonly #triggersOf: (tenant: string) => Promise<TriggerRow[]>;

  constructor(context: OrchestratorContext) {
    this.#context = context;
    this.#triggersOf = sharedRead(context.clock, (tenant) => context.db.read(triggersOfTenant({ tenant })));
  }

  /** The deliveries to commit with these events. */
  async firing(tenant: string, events: EventEnvelope[]): Promise<Query[]> {
    const { outbox, newId } = this.#context;
    const triggers = events.length === 0 ? [] : await this.#triggersOf(tenant);
    return triggers.flatMap(({ type: pattern, ...trigger }) =>
      events
        .filter(({ type }) => matchesPattern(pattern, type))
        .map((event) => {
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
}
