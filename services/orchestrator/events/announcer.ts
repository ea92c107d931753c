import { stringifyJson } from "@waybill/protocol";
import type { Query } from "@waybill/runtime";
import type { Decision } from "../engine/decide.ts";
import type { Sequencer } from "../feed/sequencer.ts";
import type { EventTriggers } from "../triggers/event-triggers.ts";
import { ownEventsOf } from "./outgoing.ts";

/** The queries that put a decision's own events in the feed, and fire the triggers that want them. */
export type Announce = (decision: Decision) => Promise<Query[]>;

export function announcer(sequencer: Sequencer, triggers: EventTriggers): Announce {
  return async (decision) => {
    const { tenant, traceparent } = decision.state.execution;
    const events = ownEventsOf(decision);
    const fed = events.flatMap((event) =>
      sequencer.addOwn({ tenant, type: event.type, traceparent }, stringifyJson(event)),
    );
    return [...fed, ...(await triggers.firing(tenant, events))];
  };
}
