// Waybill's own addition to the protocol. Neither service needs it of the other.
import type { SizeLimits } from "./json-size.ts";
import { EVENTS_PATH } from "./reply.ts";

export const COMMAND_BATCH_PATH = "/api/v1/commands/batch";
export const EVENT_BATCH_PATH = `${EVENTS_PATH}/batch`;

/** On the reply to a command or an event: the receiver takes them in batches too. */
export const BATCH_HEADER = "waybill-batches";
export const MAX_BATCH = 100;

/** A batch may be as large as one envelope, and nests three levels above each. */
export function withBatch({ maxBytes, maxDepth }: SizeLimits): SizeLimits {
  return { maxBytes, maxDepth: maxDepth + 3 };
}
