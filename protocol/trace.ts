import { createHash } from "node:crypto";

const TRACEPARENT = /^(?!ff)[0-9a-f]{2}-(?!0{32})([0-9a-f]{32})-(?!0{16})[0-9a-f]{16}-[0-9a-f]{2}$/;
const TRACE_ID = /^(?!0{32})[0-9a-f]{32}$/i;

export function isTraceparent(text: unknown): text is string {
  return typeof text === "string" && TRACEPARENT.test(text);
}

/** The W3C trace id behind an envelope's `traceId`. A free-form string is hashed to one. */
export function w3cTraceId(traceId: string): string {
  if (TRACE_ID.test(traceId)) return traceId.toLowerCase();
  return TRACEPARENT.exec(traceId)?.[1] ?? createHash("sha256").update(traceId).digest("hex").slice(0, 32);
}

/** The parent for spans about an envelope: `hint` if it is in the envelope's trace, else `traceId` itself. */
export function traceparentOf(traceId: string, hint?: unknown): string {
  const id = w3cTraceId(traceId);
  if (isTraceparent(hint) && hint.slice(3, 35) === id) return hint;
  return isTraceparent(traceId) ? traceId : `00-${id}-${id.slice(17)}1-01`;
}
