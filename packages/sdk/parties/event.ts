import {
  approximate,
  describeThrown,
  isJsonObject,
  type Json,
  parseEvent,
  parseJson,
} from "@waybill/protocol";
import type { EventEnvelope } from "../client/generated.ts";
import { type HeadersLike, headerOf } from "./headers.ts";

const SIGNED_BY = ["webhook-id", "webhook-timestamp", "webhook-signature"];
/** CloudEvents has these in lower case. */
const EXTENSIONS = [
  "aionixSchemaVersion",
  "traceId",
  "resourceTrn",
  "runId",
  "correlationId",
  "relatedTrns",
  "actorTrn",
];

/** The request is not a fresh event from Waybill. Answer it with 400. */
export class VerificationError extends Error {
  override readonly name: string = "VerificationError";
}

/**
 * Checks a delivery's signature and age, and gives its event as an envelope, whichever format it came in.
 * During a rotation, give both secrets.
 */
export async function verifyEvent(
  body: string | Uint8Array | ArrayBuffer,
  headers: HeadersLike,
  secret: string | readonly string[],
): Promise<EventEnvelope> {
  if (typeof body !== "string" && !ArrayBuffer.isView(body) && !(body instanceof ArrayBuffer))
    throw new TypeError(
      "verifyEvent needs the body as it was sent, not parsed: the signature is over its bytes.",
    );
  const { Webhook } = await import("standardwebhooks");
  const secrets = [secret].flat();
  if (
    secrets.length === 0 ||
    !secrets.every((each) => typeof each === "string" && /^\s*(whsec_)?[A-Za-z0-9+/]+=*\s*$/.test(each))
  )
    throw new TypeError("verifyEvent needs the subscription's secret, which begins with whsec_.");

  const bytes = typeof body === "string" ? Buffer.from(body) : Buffer.from(new Uint8Array(body));
  const signed = Object.fromEntries(SIGNED_BY.map((name) => [name, headerOf(headers, name) ?? ""]));
  let cause: unknown;
  for (const webhook of secrets.map((each) => new Webhook(each))) {
    try {
      webhook.verify(bytes, signed, { jsonParse: false });
      return approximate(parseEvent(asEnvelope(parseJson(bytes.toString())))) as unknown as EventEnvelope;
    } catch (error) {
      cause = error;
      if (!(error instanceof Error && error.name === "WebhookVerificationError")) break;
    }
  }
  throw new VerificationError(`The event cannot be verified: ${describeThrown(cause)}`, { cause });
}

function asEnvelope(event: Json): Json {
  if (!isJsonObject(event) || "aionixSchemaVersion" in event) return event;
  const fields = Object.entries(event).map(([name, value]) => [
    EXTENSIONS.find((known) => known.toLowerCase() === name) ?? name,
    name === "relatedtrns" && typeof value === "string" ? value.split(" ") : value,
  ]);
  return Object.fromEntries(fields);
}
