import { type EventEnvelope, stringifyJson } from "@waybill/protocol";
import type { Message } from "./message.ts";

// An event that goes to an outside endpoint also belongs in its tenant's feed. The orchestrator is sent a
// copy, in a delivery of its own so that neither receiver can hold up the other.

const MARK = "waybillCopy";

export function copyOf(
  event: EventEnvelope,
  destination: string,
): Pick<Message, "id" | "kind" | "destination" | "body"> {
  return {
    id: `${event.id}.copy`,
    kind: "copy",
    destination,
    body: stringifyJson({ ...event, [MARK]: true }),
  };
}

/** The event that this is a copy of, or nothing if it is no copy. */
export function originalOf(event: EventEnvelope & { [MARK]?: unknown }): EventEnvelope | undefined {
  if (event[MARK] !== true) return undefined;
  const { [MARK]: _, ...original } = event;
  return original;
}
