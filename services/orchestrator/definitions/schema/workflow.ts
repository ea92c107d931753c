import { type Static, Type } from "@sinclair/typebox";
import { closed, field } from "@waybill/protocol";
import { condition, positiveDuration, Step, Steps, Version, WorkflowName } from "./step.ts";

export const timingFields = {
  cron: Type.String({
    minLength: 1,
    maxLength: 200,
    description: "Five fields, six with seconds first, or such as @every 90s.",
  }),
  timezone: Type.Optional(
    Type.String({ maxLength: 64, default: "UTC", description: "An IANA name, such as Europe/Paris." }),
  ),
  overlap: Type.Optional(
    field.oneOf(["skip", "queue", "allow"], {
      default: "skip",
      description: "If the last execution has not ended.",
    }),
  ),
  missed: Type.Optional(
    field.oneOf(["none", "last", "all"], {
      default: "last",
      description: "Which ticks to make up for after downtime.",
    }),
  ),
};

const HeaderName = Type.String({ pattern: "^[A-Za-z0-9-]{1,100}$", hint: "Name an HTTP header." });

const Webhook = Type.Object(
  {
    secret: Type.String({
      minLength: 1,
      description: "The HMAC key. Read it from the environment: ${{ env.NAME }}.",
    }),
    header: Type.Optional({
      ...HeaderName,
      description: "Holds an HMAC-SHA256 of the body. Left out: Standard Webhooks.",
    }),
    prefix: Type.Optional(
      Type.String({ default: "sha256=", description: "With `header`: what may stand before the signature." }),
    ),
    idHeader: Type.Optional({
      ...HeaderName,
      description: "With `header`: holds an id that repeats of a delivery share.",
    }),
  },
  closed,
);

/** Each kind of trigger, with the keys that only it takes. */
export const TRIGGER_KINDS = {
  cron: ["timezone", "overlap", "missed"],
  event: ["if"],
  webhook: ["if"],
} as const;

const Trigger = Type.Object(
  {
    ...timingFields,
    cron: Type.Optional(timingFields.cron),
    event: Type.Optional(
      Type.String({
        pattern: "^[!-~]{1,256}$",
        description: "An event type; `*` is a wildcard.",
        hint: "Name an event type.",
      }),
    ),
    webhook: Type.Optional(Webhook),
    if: Type.Optional(condition("CEL. False ignores the event or the request.")),
    input: Type.Optional(
      field.anyJson({ description: "Left out: the event's data, the request's body, or {}." }),
    ),
  },
  closed,
);
export type TriggerDefinition = Static<typeof Trigger>;

export const WorkflowDefinition = Type.Object(
  {
    $schema: Type.Optional(Type.String()),
    name: WorkflowName,
    version: Type.Optional({
      ...Version,
      description: "Left out, each change of content becomes the next version.",
    }),
    versioning: Type.Optional(
      Type.Object(
        {
          default: Type.Optional(
            field.oneOf(["last", "highest"], {
              default: "last",
              description: "Whether this version becomes the default even if a higher one is that.",
            }),
          ),
          onConflict: Type.Optional(
            field.oneOf(["refuse", "replace"], {
              default: "refuse",
              description: "If this version is registered with other content.",
            }),
          ),
        },
        closed,
      ),
    ),
    description: Type.Optional(Type.String()),
    inputs: Type.Optional(
      field.anyObject({ description: "A JSON Schema for the input. Its defaults apply." }),
    ),
    steps: Steps,
    outputs: Type.Optional(
      field.anyJson({ description: "The execution's output. Left out, the last step's." }),
    ),
    timeout: Type.Optional(positiveDuration("For the whole execution, from when it begins.")),
    onTimeout: Type.Optional(field.oneOf(["fail", "cancel", "pause"], { default: "fail" })),
    onFailure: Type.Optional({
      ...Steps,
      description: "Runs when the execution fails, after its compensations.",
    }),
    concurrency: Type.Optional(
      Type.Object(
        {
          key: Type.Optional(
            Type.Unsafe<string | number>({
              type: ["string", "number"],
              description: "Left out, all executions share one.",
            }),
          ),
          limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 10_000, default: 1 })),
        },
        { ...closed, hint: 'For example: concurrency: { key: "${{ inputs.customer }}", limit: 1 }' },
      ),
    ),
    triggers: Type.Optional(Type.Array(Trigger, { maxItems: 100 })),
  },
  { title: "Workflow", description: "A Waybill workflow file.", ...closed, definitions: { step: Step } },
);
/** `code` marks a stored one whose steps a function decides. No file can say it. */
export type WorkflowDefinition = Static<typeof WorkflowDefinition> & { code?: boolean };
