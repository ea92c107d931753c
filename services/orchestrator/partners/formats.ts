import { type EventEnvelope, formatTime, type Json, parseTime, stringifyJson } from "@waybill/protocol";
import { fromJsonColumn, type Message } from "@waybill/runtime";

export const FORMATS = ["envelope", "cloudevents"] as const;
export type Format = (typeof FORMATS)[number];

/** What CloudEvents allows in no string: control characters, noncharacters, and half a surrogate pair. */
const NOT_TEXT = /[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu;
const URI = /^[a-z][a-z\d+.-]*:(\/\/[\w.-]+(:\d+)?(\/|$)|(?!\/\/))([\w.~!$&'()*+,;=:@/?-]|%[\da-f]{2})*$/i;
const JSON_TYPE = /^[\w.-]+\/([\w.-]+\+)?json$/i;

/** The same message always gives the same bytes. */
export function render(format: Format, { body, traceparent }: Message): { type: string; body: string } {
  if (format === "envelope") return { type: "application/json", body };
  const event = toCloudEvent(fromJsonColumn<EventEnvelope>(body), traceparent);
  return { type: "application/cloudevents+json; charset=utf-8", body: stringifyJson(event) };
}

/**
 * CloudEvents 1.0 in its JSON format. Attributes are lower-case and scalar, so a list is joined with
 * spaces, which no TRN holds. A field that the envelope does not define is left out.
 */
function toCloudEvent(event: EventEnvelope, traceparent: string): Record<string, Json> {
  const attributes = {
    specversion: "1.0",
    id: event.id,
    source: URI.test(event.source) ? event.source : percentEncoded(event.source),
    type: event.type,
    subject: event.resourceTrn,
    time: formatTime(parseTime(event.time) ?? null),
    // Whatever the sender called it, the data is a JSON value here.
    datacontenttype: JSON_TYPE.test(event.datacontenttype ?? "") ? event.datacontenttype : "application/json",
    traceparent,
    tenant: event.tenant,
    traceid: event.traceId,
    resourcetrn: event.resourceTrn,
    runid: event.runId,
    correlationid: event.correlationId,
    actortrn: event.actorTrn,
    relatedtrns: event.relatedTrns?.join(" "),
    aionixschemaversion: event.aionixSchemaVersion,
  };
  const present = Object.entries(attributes).flatMap(([name, value]) =>
    value ? [[name, value.replace(NOT_TEXT, percentEncoded)]] : [],
  );
  return { ...Object.fromEntries(present), data: event.data };
}

function percentEncoded(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString());
}
