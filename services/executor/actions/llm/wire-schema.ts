import { isJsonObject, type Json, type JsonObject, stringifyJson } from "@waybill/protocol";

/** Each changes which shapes are allowed in a way that some provider cannot follow. */
const BEYOND_PROVIDERS = [
  ...["$ref", "$dynamicRef", "allOf", "oneOf", "if", "prefixItems", "patternProperties"],
  ...["unevaluatedProperties", "dependentSchemas", "dependencies", "nullable"],
];
const NOT_FOR_THE_MODEL = new Set(["$schema", "$id", "$comment", "$defs", "definitions", "default"]);

/**
 * A schema in the subset that every provider can enforce: typed values and closed objects. Limits such
 * as `maximum`, which a provider may refuse, move into the description. Undefined if there is no such form.
 */
export function wireSchema(schema: Json | undefined): JsonObject | undefined {
  if (!isJsonObject(schema) || BEYOND_PROVIDERS.some((keyword) => keyword in schema)) return undefined;
  const shape = shapeOf(schema);
  if (!shape) return undefined;

  const { description, ...keywords } = schema;
  const limits = Object.entries(keywords).filter(([name]) => !(name in shape || NOT_FOR_THE_MODEL.has(name)));
  const notes = [description, limits.length > 0 && stringifyJson(Object.fromEntries(limits))].filter(Boolean);
  return notes.length > 0 ? { ...shape, description: notes.join(" ") } : shape;
}

function shapeOf(schema: JsonObject): JsonObject | undefined {
  const { type, anyOf } = schema;
  if (Array.isArray(anyOf)) {
    const branches = anyOf.map(wireSchema);
    return type === undefined && branches.every(isJsonObject) ? { anyOf: branches } : undefined;
  }
  const choices = schema.const === undefined ? schema.enum : [schema.const];
  if (Array.isArray(choices)) {
    if (choices.some((choice) => choice !== null && typeof choice === "object")) return undefined;
    const types = [...new Set(choices.map((choice) => (choice === null ? "null" : typeof choice)))];
    return types.length === 1 ? { type: type ?? String(types[0]), enum: choices } : undefined;
  }
  if (type === undefined) return undefined;

  const types = [type].flat();
  const members = types.includes("object") ? membersOf(schema) : {};
  const items = types.includes("array") ? wireSchema(schema.items) : null;
  return members && items !== undefined ? { type, ...members, ...(items && { items }) } : undefined;
}

function membersOf({ properties, required = [], additionalProperties }: JsonObject): JsonObject | undefined {
  // Closing an object that is meant to hold other keys would leave the model no way to give them.
  if (!isJsonObject(properties) || additionalProperties || !Array.isArray(required)) return undefined;
  if (!required.every((name) => Object.hasOwn(properties, String(name)))) return undefined;
  const members: [string, JsonObject][] = [];
  for (const [name, property] of Object.entries(properties)) {
    const member = wireSchema(property);
    if (!member) return undefined;
    members.push([name, member]);
  }
  if (members.length === 0) return undefined;
  return { properties: Object.fromEntries(members), required, additionalProperties: false };
}
