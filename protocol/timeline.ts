import { type Static, Type } from "@sinclair/typebox";
import * as field from "./fields.ts";

export const CORRELATIONS_PATH = "/api/v1/correlations";

/** Items of one parent that begin in the same millisecond come in this order. */
export const TIMELINE_KINDS = [
  "execution",
  "claim",
  "step",
  "attempt",
  "task",
  "note",
  "command",
  "heartbeat",
  "completion",
  "event",
  "delivery",
  "delivery-attempt",
  "run",
] as const;
export type TimelineKind = (typeof TIMELINE_KINDS)[number];

const id = Type.Optional(Type.String());

export const TimelineItem = Type.Object(
  {
    id: Type.String({ description: "The kind, a colon and a key. It stays the same from call to call." }),
    parentId: field.nullable(Type.String({ description: "An earlier item." })),
    depth: Type.Integer({ description: "How many ancestors it has." }),
    kind: field.oneOf(TIMELINE_KINDS),
    service: field.oneOf(["orchestrator", "executor"]),
    name: Type.String(),
    status: Type.String({ description: "The record's own, in lower case." }),
    tone: field.oneOf(["ok", "failed", "active", "neutral"], { description: "The status, as a colour." }),
    startedAt: field.time(),
    endedAt: field.nullable(
      field.time({ description: "Null while it lasts. An instant ends as it starts." }),
    ),
    error: field.nullable(Type.String({ description: "In one line." })),
    executionId: id,
    stepId: id,
    taskId: id,
    commandId: id,
    runId: id,
    eventId: id,
    deliveryId: id,
    envelope: Type.Optional(field.anyJson({ description: "Of a command or an event." })),
    data: Type.Optional(field.anyJson({ description: "What else is known: input, output, progress." })),
    clipped: Type.Optional(
      Type.Boolean({ description: "A large `envelope` or `data` is given as the start of its text." }),
    ),
  },
  { title: "TimelineItem" },
);
export type TimelineItem = Static<typeof TimelineItem>;

export const Timeline = Type.Object(
  {
    tenant: Type.String(),
    correlationId: field.nullable(Type.String({ description: "Null if the id is a trace's." })),
    items: Type.Array(TimelineItem, { description: "Depth first: the rows of a waterfall, from the top." }),
    truncated: Type.Boolean({ description: "There is more than `limit` allows." }),
    warnings: Type.Array(Type.String(), { description: "What is missing, and why." }),
  },
  { title: "Timeline" },
);
export type Timeline = Static<typeof Timeline>;

/** What an orchestrator asks of its executors, so that two servers that route to each other do not ask for ever. */
export const executorOnly = Type.Optional(
  field.oneOf(["executor"], { description: "Only what the executor in this process knows." }),
);

export const TimelineQuery = Type.Object(
  {
    limit: Type.Optional(
      Type.Integer({ minimum: 1, maximum: 10_000, description: "Items from each service (1,000)." }),
    ),
    service: executorOnly,
  },
  { additionalProperties: false },
);
