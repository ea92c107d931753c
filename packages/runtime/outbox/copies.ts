import type { Json } from "@waybill/protocol";
import type { Message } from "./message.ts";

// An event that goes to an outside endpoint also belongs in its tenant's feed. The orchestrator is sent a
// copy, byte for byte, in a delivery of its own so that neither receiver can hold up the other.

type Content = Pick<Message, "id" | "kind" | "destination" | "body">;

export function copyOf({ id, body }: Content, destination: string): Content {
  return { id: `${id}.copy`, kind: "copy", destination, body };
}

/** How a copy is handed to the orchestrator. Over HTTP, `?copy=true` says the same. */
export class EventCopy {
  readonly envelope: Json;

  constructor(envelope: Json) {
    this.envelope = envelope;
  }
}
