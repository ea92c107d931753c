import { type Static, Type } from "@sinclair/typebox";
import { closed, field, formatTime } from "@waybill/protocol";
import { fromJsonColumn, fromTextColumn } from "@waybill/runtime";
import { PAUSED_AS_GONE, type SubscriptionRow } from "../store/partners.ts";
import { FORMATS } from "./formats.ts";
import { liveSecrets } from "./signatures.ts";

const chosen = {
  url: field.identifier("Where each event is posted: an http or https URL.", 2048),
  types: Type.Array(field.identifier("An event type; `*` stands for any characters."), {
    maxItems: 100,
    description: "With none, every event is sent.",
  }),
  format: field.oneOf(FORMATS, { description: "`envelope` unless given." }),
  description: field.nullable(Type.String({ maxLength: 1000 })),
  paused: Type.Boolean({ description: "While it is, events are kept for it and none is sent." }),
};

export const SubscriptionChange = Type.Partial(Type.Object(chosen), {
  title: "SubscriptionChange",
  ...closed,
});
export type SubscriptionChange = Static<typeof SubscriptionChange>;

export const NewSubscription = Type.Object(
  { ...SubscriptionChange.properties, url: chosen.url },
  { title: "NewSubscription", ...closed },
);

export const Rotation = Type.Object(
  {
    overlap: Type.Optional(
      field.duration({ description: "How long earlier secrets go on signing too (24h)." }),
    ),
  },
  { title: "SecretRotation", ...closed },
);

export const Replay = Type.Object(
  {
    after: Type.Optional(field.identifier("A cursor of the event feed, or `oldest`.", 64)),
    since: Type.Optional(
      field.time({ description: "Instead of `after`: the events stored from this time on." }),
    ),
  },
  { title: "SubscriptionReplay", ...closed },
);

export const SubscriptionsQuery = Type.Object(field.pageFields, closed);

export const SubscriptionView = Type.Object(
  {
    id: Type.String(),
    tenant: Type.String(),
    ...chosen,
    gone: Type.Boolean({ description: "It is paused because the partner answered 410." }),
    cursor: Type.String({ description: "How far into the event feed its deliveries have been made." }),
    backlog: Type.Integer({ description: "The events after `cursor`, of any type." }),
    overlapEndsAt: field.nullable(field.time({ description: "Until then, an earlier secret signs too." })),
    createdAt: field.time(),
  },
  { title: "Subscription" },
);
export type SubscriptionView = Static<typeof SubscriptionView>;

export const SubscriptionWithSecret = Type.Object(
  { ...SubscriptionView.properties, secret: Type.String({ description: "It is not shown again." }) },
  { title: "SubscriptionWithSecret" },
);
export type SubscriptionWithSecret = Static<typeof SubscriptionWithSecret>;

export function subscriptionViewOf(row: SubscriptionRow, head: number, now: number): SubscriptionView {
  return {
    id: row.id,
    tenant: row.tenant,
    url: fromTextColumn(row.url),
    types: fromJsonColumn<string[]>(row.types),
    format: row.format,
    description: row.description && fromTextColumn(row.description),
    paused: row.paused !== 0,
    gone: row.paused === PAUSED_AS_GONE,
    cursor: String(row.position),
    backlog: Math.max(0, head - row.position),
    overlapEndsAt: formatTime(liveSecrets(row.secrets, now)[1]?.expiresAt ?? null),
    createdAt: formatTime(row.createdAt),
  };
}
