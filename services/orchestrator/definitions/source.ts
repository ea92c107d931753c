import type { Json } from "@waybill/protocol";
import { readDocument } from "@waybill/runtime";

/** The value of a file that is registered, whatever the limits have become since. Null for a code workflow's. */
export function registeredValue(source: string): Json {
  const reading = readDocument(source, { maxBytes: Infinity, maxDepth: Infinity });
  return "document" in reading ? reading.document.value : null;
}
