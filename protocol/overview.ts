import { type Static, Type } from "@sinclair/typebox";
import * as field from "./fields.ts";
import { executorOnly } from "./timeline.ts";

export const OVERVIEW_PATH = "/api/v1/overview";

const count = Type.Integer({ minimum: 0 });
const latency = field.nullable(Type.Number({ description: "Within 5%. Null if nothing ended." }));

const figures = {
  total: count,
  succeeded: count,
  failed: count,
  cancelled: count,
  timedOut: count,
  p50Ms: latency,
  p95Ms: latency,
  p99Ms: latency,
};

export const OverviewBucket = Type.Object(
  {
    start: field.time(),
    ...figures,
    histogram: Type.Optional(
      Type.Record(Type.String({ pattern: "^\\d{1,3}$" }), count, {
        additionalProperties: false,
        description: "With `service`, for merging: how many took about 2^(key / 8) - 1 ms.",
      }),
    ),
  },
  { title: "OverviewBucket" },
);
export type OverviewBucket = Static<typeof OverviewBucket>;

/** What ended in the window, in all and by when it ended. */
export const OverviewSeries = Type.Object({
  ...figures,
  buckets: Type.Array(OverviewBucket, { description: "Oldest first, with no gaps." }),
});
export type OverviewSeries = Static<typeof OverviewSeries>;

export const OpenBreaker = Type.Object(
  { action: Type.String(), destination: Type.String(), retryAt: field.nullable(field.time()) },
  { title: "OpenBreaker" },
);
export type OpenBreaker = Static<typeof OpenBreaker>;

/** A part is null where no service that answered has it, or the token may not read it. */
export const Overview = Type.Object(
  {
    tenant: Type.String(),
    from: field.time(),
    to: field.time(),
    bucketMs: Type.Integer(),
    runs: field.nullable(OverviewSeries),
    executions: field.nullable(OverviewSeries),
    deliveries: field.nullable({
      ...OverviewSeries,
      description: "Messages that arrived or were withdrawn. Their latency is the outbox's lag over time.",
    }),
    outbox: field.nullable(
      Type.Object({
        pending: count,
        dead: count,
        lagMs: Type.Integer({ description: "The age of the oldest pending delivery that is not paused." }),
      }),
    ),
    breakers: field.nullable(Type.Array(OpenBreaker, { description: "Open or half-open on any replica." })),
    workers: field.nullable(
      Type.Object({
        connected: count,
        waiting: Type.Integer({ description: "Executions that wait for a worker." }),
        longestWaitMs: count,
      }),
    ),
    warnings: Type.Array(Type.String(), { description: "What is missing, and why." }),
  },
  { title: "Overview" },
);
export type Overview = Static<typeof Overview>;

export const OverviewQuery = Type.Object(
  {
    window: Type.Optional(field.duration({ description: "How far back, from 1m to 30d (1h)." })),
    service: executorOnly,
  },
  { additionalProperties: false },
);
