import { type Static, type TObject, type TProperties, Type } from "@sinclair/typebox";
import { field, fieldErrors, isJsonObject, type Json, type JsonObject } from "@waybill/protocol";
import type { Notes } from "../importer.ts";

// The shapes of an OPCODE file. Unknown keys are allowed everywhere, as they are there.

const text = Type.String();
const duration = Type.String({ hint: 'Give it a unit, as in "90s".' });
const steps = Type.Array(field.anyJson(), { hint: "Give a list of steps." });
const stepsOrNone = Type.Unsafe<Json[] | null>({ type: ["array", "null"], hint: "Give a list of steps." });

function object<Required extends TProperties, Optional extends TProperties>(
  required: Required,
  optional: Optional,
): TObject<Required> & { static: Partial<Static<TObject<Optional>>> } {
  const rest = Type.Partial(Type.Object(optional)) as TObject;
  return Type.Object({ ...required, ...rest.properties }) as never;
}

export const File = object(
  { definition: field.anyObject() },
  { name: text, description: text, input_schema: field.anyObject() },
);
export type File = Static<typeof File>;

export const Definition = object(
  { steps: { ...steps, minItems: 1 } },
  {
    timeout: duration,
    on_timeout: field.oneOf(["fail", "suspend", "cancel"]),
    inputs: field.anyObject(),
    on_complete: field.anyObject(),
    on_error: field.anyObject(),
  },
);
export type Definition = Static<typeof Definition>;

export const Step = object(
  { id: text },
  {
    type: field.oneOf(["action", "condition", "loop", "parallel", "wait", "reasoning"]),
    action: text,
    params: field.anyObject(),
    config: field.anyObject(),
    depends_on: Type.Array(text),
    condition: text,
    timeout: duration,
    retry: field.anyObject(),
    on_error: field.anyObject(),
  },
);
export type Step = Static<typeof Step>;

export const Retry = object(
  {},
  {
    max: Type.Integer(),
    backoff: field.oneOf(["none", "constant", "linear", "exponential"]),
    delay: duration,
    max_delay: duration,
  },
);

export const OnError = object(
  {},
  { strategy: field.oneOf(["ignore", "fail_workflow", "fallback_step", "retry"]), fallback_step: text },
);

export const CONFIGS = {
  condition: object({ expression: text }, { branches: Type.Record(text, stepsOrNone), default: steps }),
  loop: object(
    { body: { ...steps, minItems: 1 } },
    {
      mode: field.oneOf(["for_each", "while", "until"]),
      over: Type.Unsafe<string | Json[]>({ type: ["string", "array"] }),
      condition: text,
      max_iter: Type.Integer(),
    },
  ),
  parallel: object(
    { branches: Type.Array(stepsOrNone, { minItems: 1 }) },
    { mode: field.oneOf(["all", "race"]) },
  ),
  wait: object({}, { duration, signal: text }),
  reasoning: object(
    {},
    {
      prompt_context: text,
      options: Type.Array(object({ id: text }, { description: field.anyJson() })),
      data_inject: field.anyObject(),
      timeout: duration,
      fallback: text,
      target_agent: text,
    },
  ),
};
export type Config<Kind extends keyof typeof CONFIGS> = Static<(typeof CONFIGS)[Kind]>;

/** The value if it fits. Go reads null and "" as it does an absent key, so this drops them. */
export function shaped<Schema extends TObject>(
  schema: Schema,
  value: Json,
  path: string,
  notes: Notes,
): Static<Schema> | undefined {
  const given = isJsonObject(value) ? withoutBlanks(value) : value;
  const errors = fieldErrors(schema, given, path);
  notes.refuseShape(errors, "docs/opcode.md");
  return errors.length === 0 ? (given as Static<Schema>) : undefined;
}

function withoutBlanks(map: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(map).filter(([, value]) => value !== null && value !== ""));
}
