import {
  type Static,
  type TObject,
  type TOptional,
  type TProperties,
  type TUnsafe,
  Type,
} from "@sinclair/typebox";
import { field, fieldErrors, isJsonObject, type Json, type JsonObject, mapValues } from "@waybill/protocol";
import type { Notes } from "../importer.ts";

// Unknown keys are allowed everywhere, as they are in OpenSOP.

const STEP_TYPES = [
  ...(["form", "approval", "judgment", "notification", "wait"] as const),
  ...(["subprocess", "automated", "webhook", "llm", "loop"] as const),
];
export type StepType = (typeof STEP_TYPES)[number];

const Name = Type.String({
  pattern: "^[a-z0-9][a-z0-9_-]*$",
  hint: "Use lower-case letters, digits, _ and -",
});
const text = Type.Optional(Type.String());
const flag = Type.Optional(Type.Boolean());
const anything = Type.Optional(field.anyJson());
const map = Type.Optional(field.anyObject());
const amount = Type.Optional(Type.Unsafe<string | number>({ type: ["string", "number"] }));
const Condition: TOptional<TUnsafe<string | boolean>> = Type.Optional(
  Type.Unsafe<string | boolean>({ type: ["string", "boolean"] }),
);
const section = <Keys extends TProperties>(keys: Keys): TOptional<TObject<Keys>> =>
  Type.Optional(Type.Object(keys)) as TOptional<TObject<Keys>>;

const Field = Type.Object({
  name: Type.String({ minLength: 1 }),
  type: text,
  description: text,
  from: text,
  required: flag,
  collection: flag,
  value: anything,
  default: anything,
  schema: anything,
  item_schema: anything,
  values: Type.Optional(Type.Array(field.anyJson())),
  required_if: Condition,
});
export type Field = Static<typeof Field>;
const Fields = Type.Optional(Type.Array(Field));

const message = { channel: text, to: anything, subject: text, template: text };

/** A notification's text, or a loop's steps. */
const Body: TUnsafe<string | Step[]> = Type.Unsafe({
  type: ["string", "array"],
  items: { $ref: "#/definitions/step" },
});

const Step = Type.Object({
  id: Name,
  type: field.oneOf(STEP_TYPES),
  name: text,
  description: text,
  inputs: Fields,
  outputs: Fields,
  condition: Condition,
  exit_when: Condition,
  exit_outputs: map,
  timeout: amount,
  on_timeout: text,
  validation: text,
  retry: section({ max: Type.Optional(Type.Integer({ minimum: 0 })), backoff: text, delay: amount }),

  approvers: anything,
  judgment: section({
    allow_agent: flag,
    require_human_review: flag,
    confidence_threshold: Type.Optional(Type.Number({ minimum: 0, maximum: 1 })),
  }),
  ...message,
  body: Type.Optional(Body),
  notification: section({ body: text, ...message }),
  wait: section({ seconds: Type.Optional(Type.Number({ minimum: 0 })), until: Condition }),
  process: text,
  run: text,
  timeout_seconds: Type.Optional(Type.Number({ exclusiveMinimum: 0 })),
  webhook: section({
    method: text,
    url: Type.String({ minLength: 1 }),
    headers: map,
    body_template: anything,
    response_mode: Type.Optional(field.oneOf(["sync", "callback", "poll"])),
    poll_url: text,
    poll_interval: amount,
    poll_timeout: amount,
  }),
  model: text,
  prompt: text,
  prompt_file: text,
  expected_output_schema: map,
  tools: anything,
  retry_on_incomplete: flag,
  max_retries: Type.Optional(Type.Integer({ minimum: 0 })),
  loop: section({
    for_each: text,
    repeat_until: Condition,
    while: Condition,
    as: text,
    max_iterations: amount,
    aggregate: Type.Optional(
      Type.Unsafe<Record<string, "last" | "sum" | "concat">>({
        type: "object",
        additionalProperties: field.oneOf(["last", "sum", "concat"]),
      }),
    ),
  }),
});

export interface Step extends Static<typeof Step> {}

/** The steps of a loop's pass. */
export function bodyOf({ type, body }: Step): Step[] {
  return type === "loop" && Array.isArray(body) ? body : [];
}

const Trigger = Type.Object({
  type: text,
  cron: text,
  schedule: text,
  at: anything,
  timezone: text,
  interval: amount,
  auth: section({
    scheme: field.oneOf(["hmac-sha256"]),
    secret_env: Type.String({ minLength: 1 }),
    header: Type.String(),
    prefix: text,
    encoding: Type.Optional(field.oneOf(["hex", "base64"])),
  }),
  input_mapping: map,
});
export type Trigger = Static<typeof Trigger>;

const Process = Type.Object({
  name: Name,
  version: Type.Unsafe<string | number>({ type: ["string", "number"] }),
  description: text,
  owner: anything,
  tags: anything,
  sla: anything,
  trigger: Type.Optional(Trigger),
  inputs: Fields,
  outputs: Fields,
  steps: Type.Optional(Type.Array(Step)),
});
export type Process = Static<typeof Process>;

const File = Type.Object(
  {
    opensop: Type.Unsafe<string | number>({ enum: ["0.1", "0.2", 0.1, 0.2], hint: 'Write "0.1" or "0.2".' }),
    process: Process,
  },
  { definitions: { step: Step } },
);

/** In these, null is a value. Anywhere else it is a key that was left blank. */
const DATA = new Set(["value", "default", "values", "exit_outputs", "input_mapping", "body_template"]);

/** The file's process, if it has the right shape. */
export function processOf(file: JsonObject, notes?: Notes): Process | undefined {
  const given = withoutBlanks(file);
  const errors = fieldErrors(File, given);
  notes?.refuseShape(errors, "docs/opensop.md");
  return errors.length === 0 ? (given as Static<typeof File>).process : undefined;
}

function withoutBlanks(value: Json): Json {
  if (Array.isArray(value)) return value.map(withoutBlanks);
  if (!isJsonObject(value)) return value;
  const kept = Object.entries(value).filter(
    ([key, member]) => member !== null || key === "value" || key === "default",
  );
  return mapValues(Object.fromEntries(kept), (member, key) =>
    DATA.has(key) ? member : withoutBlanks(member),
  );
}
