import { type Static, Type } from "@sinclair/typebox";
import { EventEnvelope, field, MAX_BATCH } from "@waybill/protocol";

export const EventBatch = Type.Object(
  {
    events: Type.Array(
      Type.Object({
        event: EventEnvelope,
        copy: Type.Optional(Type.Boolean({ description: "Only for the feed: it fires no trigger." })),
        traceparent: Type.Optional(Type.String({ description: "In place of the header." })),
      }),
      { maxItems: MAX_BATCH },
    ),
  },
  { title: "EventBatch" },
);

export const Receipt = Type.Object(
  { id: Type.String(), duplicate: Type.Boolean({ description: "An event with this id had come before." }) },
  { title: "EventReceipt" },
);
export type Receipt = Static<typeof Receipt>;

export const ReceivedEvent = Type.Object(
  { ...EventEnvelope.properties, receivedAt: field.time() },
  { title: "ReceivedEvent" },
);
export type ReceivedEvent = Static<typeof ReceivedEvent>;

export const EventsQuery = Type.Object(
  { runId: Type.Optional(Type.String()), correlationId: Type.Optional(Type.String()), ...field.pageFields },
  { additionalProperties: false },
);
