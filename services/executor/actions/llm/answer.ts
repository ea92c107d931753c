import {
  type FieldError,
  isJsonObject,
  type Json,
  type JsonObject,
  mapValues,
  parseJson,
} from "@waybill/protocol";
import { compileUserSchema } from "@waybill/runtime";

const DEEPEST = 200;
/** A server that does not enforce the schema lets its model wrap the JSON in Markdown. */
const FENCED = /^```(?:json)?([\s\S]*)```$/i;

const CONFIDENCE = {
  type: "number",
  minimum: 0,
  maximum: 1,
  description: "How likely it is that this answer is right. Be low when the material does not settle it.",
};

export type Checked<Value> = { value: Value } | { errors: FieldError[] };

/** Confidence comes last, so that the model rates an answer that it has already written. */
export function answerSchema(fields: JsonObject): JsonObject {
  const properties = { ...fields, confidence: CONFIDENCE };
  return { type: "object", properties, required: Object.keys(properties) };
}

/** The model's text as an object that fits the schema. A provider's promise to enforce it is not relied on. */
export function readAnswer(text: string, schema: JsonObject, lenient = false): Checked<JsonObject> {
  const parsed = readJson(text, "");
  const checked =
    "errors" in parsed
      ? parsed
      : conform(lenient ? withNumbers(parsed.value, schema) : parsed.value, schema, "");
  if ("errors" in checked) return checked;
  return isJsonObject(checked.value) ? { value: checked.value } : refusal("", "must be an object");
}

/** Where the schema wants a number, a model often writes it in quotes. */
function withNumbers(value: Json, schema: Json | undefined): Json {
  if (!isJsonObject(schema)) return value;
  const { type, items, properties } = schema;
  if (Array.isArray(value)) return value.map((item) => withNumbers(item, items));
  if (isJsonObject(value) && isJsonObject(properties))
    return mapValues(value, (member, key) => withNumbers(member, properties[key]));
  const wanted = type === "number" || type === "integer";
  return wanted && typeof value === "string" && /^-?\d{1,15}(\.\d+)?$/.test(value.trim())
    ? Number(value)
    : value;
}

export function readJson(text: string, at: string): Checked<Json> {
  try {
    return { value: parseJson(FENCED.exec(text.trim())?.[1] ?? text, DEEPEST) };
  } catch {
    return refusal(at, "is not JSON");
  }
}

export function conform(given: Json, schema: JsonObject, at: string): Checked<Json> {
  const { value, errors } = compileUserSchema(schema)(given, at);
  return errors.length > 0 ? { errors } : { value };
}

function refusal(path: string, message: string): Checked<never> {
  return { errors: [{ path, message }] };
}
