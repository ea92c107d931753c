import { type TObject, Type } from "@sinclair/typebox";
import { closed, field, mapValues, type SizeLimits } from "@waybill/protocol";
import { LLM_SETTINGS } from "./actions/llm.ts";
import { MESSAGING_SETTINGS } from "./actions/messaging.ts";
import { OWN_ACTION_SETTINGS } from "./actions/own.ts";
import { PLUGIN_SETTINGS } from "./actions/plugins.ts";
import { PROCESS_SETTINGS } from "./actions/processes.ts";
import { SAFETY_SETTINGS } from "./actions/safety.ts";
import { SQL_SETTINGS } from "./actions/sql.ts";
import { count, optional, path, type Setting, setting, span } from "./kinds.ts";
import { MCP_SETTINGS } from "./mcp.ts";
import { MiB, Secret, Text, Url } from "./shapes.ts";

const EventRoutes = Type.Array(Type.Object({ source: Text, url: Url, token: Type.Optional(Secret) }, closed));
const ExecutorRoutes = Type.Array(
  Type.Object({ actions: Text, url: Url, token: Type.Optional(Secret) }, closed),
);

/** Every setting. Its flag, its variable, the config file's schema and the reference all come from here. */
export const SETTINGS = {
  host: setting(Text, "127.0.0.1", {
    description: "The address to listen on. Beyond loopback it needs a token.",
  }),
  port: optional(Type.Integer({ minimum: 0, maximum: 65535 }), {
    description: "The port: 4400, or 4401 for a lone executor. 0 picks a free one.",
  }),
  data: path(setting(Text, ".waybill", { description: "The folder for the SQLite files." })),
  databaseUrl: optional(
    Type.String({ pattern: "^postgres(ql)?://", hint: "Write postgres://user:password@host:5432/database." }),
    {
      description: "A PostgreSQL database to use instead of SQLite.",
    },
  ),
  databaseConnections: count(
    8,
    { description: "The most PostgreSQL connections for each service, besides one that listens." },
    2,
  ),
  token: optional(Secret, {
    description: "The administrator's bearer token.",
    alias: "OPENSOP_API_TOKEN",
    borrowed: true,
  }),
  publicUrl: optional(Url, {
    description: "Where others reach this server; the base of callback URLs.",
    alias: "OPENSOP_BASE_URL",
    borrowed: true,
  }),
  logLevel: setting(field.oneOf(["trace", "debug", "info", "warn", "error", "fatal", "silent"]), "info", {
    description: "The least severe level that is logged.",
  }),
  retention: span("7d", { description: "How long ended runs, executions, events and deliveries are kept." }),
  shutdownTimeout: span("25s", { description: "How long a shutdown waits for actions that are running." }),
  lease: span("15s", { description: "How long a silent process keeps the work that it has claimed." }),
  maxBodyBytes: count(4 * MiB, { description: "The largest request body, step input or workflow file." }),
  maxResultBytes: count(4 * MiB, { description: "The largest result of a run, as JSON." }),
  maxDepth: setting(Type.Integer({ minimum: 8, maximum: 1000 }), 64, {
    description: "The deepest nesting in a body or a result.",
  }),
  maxInFlight: count(10_000, {
    description: "The most commands, or starts of executions, in progress at once; more get 429.",
  }),
  maxBacklog: count(2000, {
    description:
      "The most writes for a store, and requests not yet begun, that may wait before new commands and starts get 429.",
  }),
  outboxBatchSize: count(50, {
    description: "Deliveries claimed from the store at a time.",
    alias: "OPENACT_OUTBOX_BATCH_SIZE",
  }),
  outboxIntervalMs: count(1000, {
    description: "How often the outbox is checked when nothing has woken it.",
    alias: "OPENACT_OUTBOX_INTERVAL_MS",
  }),
  deliveryTimeout: span("30s", { description: "How long a receiver has to answer one delivery." }),

  eventEndpoint: optional(Url, {
    description: "Where events are posted.",
    alias: "OPENACT_STEPFLOW_EVENT_ENDPOINT",
  }),
  eventToken: optional(Secret, {
    description: "The bearer token sent to `eventEndpoint`.",
  }),
  eventRoutes: setting(EventRoutes, [], {
    description: "`{source, url, token?}`: events for commands whose `source` matches go to `url`.",
  }),
  feedRoutedEvents: setting(Type.Boolean(), true, {
    description: "Whether an event that goes to `eventEndpoint` or a route is also put in the event feed.",
  }),
  outboxConcurrency: count(64, { description: "Events in flight to one URL or subscription." }),
  outboxRetryInitialMs: count(
    30_000,
    {
      description: "The wait after an event's first failure.",
      alias: "OPENACT_OUTBOX_RETRY_INITIAL_MS",
    },
    0,
  ),
  outboxRetryMaxMs: count(
    300_000,
    {
      description: "The longest wait between attempts.",
      alias: "OPENACT_OUTBOX_RETRY_MAX_MS",
    },
    0,
  ),
  outboxRetryFactor: setting(Type.Number({ minimum: 1 }), 2, {
    description: "How much longer each wait is than the last.",
    alias: "OPENACT_OUTBOX_RETRY_FACTOR",
  }),
  outboxRetryMaxAttempts: count(5, {
    description: "Attempts before an event is dead.",
    alias: "OPENACT_OUTBOX_RETRY_MAX_ATTEMPTS",
  }),

  orchestratorUrl: optional(Url, {
    only: "executor",
    description: "For a lone executor: the Waybill orchestrator that gets its events. It is sent `token`.",
  }),
  heartbeatBatchSize: count(50, {
    only: "executor",
    description: "Overdue runs handled at a time.",
    alias: "OPENACT_HEARTBEAT_BATCH_SIZE",
  }),
  heartbeatIntervalMs: count(1000, {
    only: "executor",
    description: "How often runs are checked when none is known to be due.",
    alias: "OPENACT_HEARTBEAT_INTERVAL_MS",
  }),
  heartbeatGraceMs: count(
    5000,
    {
      only: "executor",
      description: "Added to every heartbeat timeout.",
      alias: "OPENACT_HEARTBEAT_GRACE_MS",
    },
    0,
  ),
  statusTtl: span("10m", {
    only: "executor",
    description: "The least time that an ended run stays readable, whatever `retention` is.",
  }),

  workflows: path(
    optional(Text, {
      description:
        "A folder of workflow files to register, and to watch for changes. Scripts run from it too.",
    }),
  ),
  executorUrl: optional(Url, {
    only: "orchestrator",
    description: "The executor for actions that no route takes.",
  }),
  executorToken: optional(Secret, {
    only: "orchestrator",
    description: "The bearer token sent to `executorUrl`, if not `token`.",
  }),
  executorRoutes: setting(ExecutorRoutes, [], {
    only: "orchestrator",
    description: "`{actions, url, token?}`: actions whose name matches go to the executor at `url`.",
  }),
  reaskAfter: span("10s", {
    only: "orchestrator",
    description:
      "How long a command may be silent before it is sent again. Doubles each time, up to an hour.",
  }),
  maxAttempts: count(10_000, {
    only: "orchestrator",
    description: "The most step attempts in one execution.",
  }),
  maxChildDepth: count(32, {
    only: "orchestrator",
    description: "The longest chain of executions that start one another, as children or through events.",
  }),
  partnerRetryDelays: optional(Type.Array(field.duration(), { maxItems: 100 }), {
    only: "orchestrator",
    description:
      "The waits between attempts at a partner's event, such as `5s,5m,1h`. By default, ten attempts in three days.",
  }),
  allowEnv: setting(Type.Array(Text), [], {
    only: "orchestrator",
    description: "Environment variables that expressions may read as `env.NAME`; `*` is a wildcard.",
  }),
  opensopToken: optional(Secret, {
    only: "orchestrator",
    description: "A token that is good for all of `/sop/*` in the default tenant, and for nothing else.",
    alias: "OPENSOP_API_TOKEN",
  }),

  ...MCP_SETTINGS,
  ...SAFETY_SETTINGS,
  ...PROCESS_SETTINGS,
  ...SQL_SETTINGS,
  ...LLM_SETTINGS,
  ...MESSAGING_SETTINGS,
  ...PLUGIN_SETTINGS,
  ...OWN_ACTION_SETTINGS,
} satisfies Record<string, Setting<unknown>>;

export type SettingName = keyof typeof SETTINGS;

/** Durations are in milliseconds. */
export type Settings = { [Name in SettingName]: ReturnType<(typeof SETTINGS)[Name]["read"]> };

export const ConfigFile: TObject = Type.Object(
  {
    $schema: Type.Optional(Type.String()),
    ...mapValues(SETTINGS as Record<string, Setting<unknown>>, ({ schema, description, fallback }) =>
      Type.Optional({ ...schema, description, default: fallback }),
    ),
  },
  { title: "Config", description: "A waybill.yaml file.", ...closed },
);

export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function variableOf(name: string): string {
  return `WAYBILL_${name.replace(/[A-Z]/g, "_$&").toUpperCase()}`;
}

export function bodyLimits({ maxBodyBytes, maxDepth }: Settings): SizeLimits {
  return { maxBytes: maxBodyBytes, maxDepth };
}

export function resultLimits({ maxResultBytes, maxDepth }: Settings): SizeLimits {
  return { maxBytes: maxResultBytes, maxDepth };
}
