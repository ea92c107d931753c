import {
  asText,
  isJsonObject,
  type Json,
  type JsonObject,
  mapValues,
  pointer,
  withoutUndefined,
} from "@waybill/protocol";
import { binary, type Cel, literal, loose, NULL, placeholder, unary } from "../cel.ts";
import { conditionOf } from "./conditions/translate.ts";
import { read, type Scope } from "./references.ts";
import type { Field } from "./schema.ts";
import { allOf, constant, failing, verbatim } from "./values.ts";

/** `file`, `reference` and `currency` have no set shape. */
const TYPES = new Map<unknown, string[]>([
  ...["string", "number", "integer", "boolean", "array"].map((type): [string, string[]] => [type, [type]]),
  ["date", ["string"]],
  ["datetime", ["string"]],
  ["object", ["object", "array"]],
]);

/** The JSON Schema of a process's inputs. */
export function inputSchemaOf(fields: Field[]): JsonObject {
  const property = (field: Field): JsonObject => {
    const schema = schemaOf(field, !field.required);
    if (field.required && !schema.enum)
      Object.assign(schema, { minLength: 1 }, schema.type ? {} : { not: { type: "null" } });
    return field.default === undefined ? schema : Object.assign(schema, { default: field.default });
  };
  return objectOf(fields, property, ({ required }) => required === true);
}

/** The JSON Schema of a step's outputs. A key may be null, but it must be there. */
export function formOf(fields: Field[]): JsonObject {
  return objectOf(fields, (field) => schemaOf(field, true), isAlwaysRequired);
}

/** The JSON Schema that a model is given for a step's outputs. */
export function answerSchemaOf(fields: Field[]): JsonObject {
  const property = (field: Field): JsonObject => {
    const shape = field.collection ? [field.item_schema ?? {}] : field.schema;
    return shape ? shorthandSchemaOf(shape) : schemaOf(field, false);
  };
  return objectOf(fields, property, isAlwaysRequired);
}

function isAlwaysRequired({ required, required_if }: Field): boolean {
  return required !== false && required_if === undefined;
}

function objectOf(
  fields: Field[],
  property: (field: Field) => JsonObject,
  isRequired: (field: Field) => boolean,
): JsonObject {
  const required = [...new Set(fields.filter(isRequired).map(({ name }) => name))];
  const properties = Object.fromEntries(fields.map((field) => [field.name, property(field)]));
  return { type: "object", properties, ...(required.length > 0 && { required }) };
}

function schemaOf({ type = "", values, collection, description }: Field, nullable: boolean): JsonObject {
  const blank = nullable ? [null] : [];
  if (type === "enum" && values?.length && !collection)
    return withoutUndefined({ enum: [...new Set([...values, ...blank])], description }) as JsonObject;
  const known = collection || type.endsWith("[]") ? ["array"] : TYPES.get(type);
  const types = known && [...known, ...blank.map(String)];
  const items = type === "string[]" ? { type: "string" } : undefined;
  return withoutUndefined({ type: types?.length === 1 ? types[0] : types, items, description }) as JsonObject;
}

/** Of `number`, `enum[a, b]`, `array[T]`, `[item]` or a map of those, in which every key is required. */
export function shorthandSchemaOf(shape: Json): JsonObject {
  if (Array.isArray(shape)) return { type: "array", items: shorthandSchemaOf(shape[0] ?? null) };
  if (isJsonObject(shape))
    return { type: "object", properties: mapValues(shape, shorthandSchemaOf), required: Object.keys(shape) };
  const text = asText(shape).trim();
  const [, kind, inner = ""] = /^(enum|array)\[(.*)\]$/s.exec(text) ?? [];
  if (kind === "enum")
    return {
      enum: [...new Set(inner.split(",").map((word) => word.trim().replace(/^(["'])(.*)\1$/, "$2")))],
    };
  if (kind === "array" || text.endsWith("[]")) return shorthandSchemaOf([kind ? inner : text.slice(0, -2)]);
  const [type] = TYPES.get(text) ?? [];
  return type ? { type } : {};
}

/** Each field's `from`, else its `value`, else its `default`. `lenient` makes an unresolved one null. */
export function valuesOf(fields: Field[], at: string, scope: Scope, lenient: boolean): JsonObject {
  const valueAt = (field: Field, place: string): Json => {
    const { name, from, value, default: fallback } = field;
    if (from === undefined) return verbatim(value === undefined ? (fallback ?? null) : value);
    const unresolved =
      lenient || mayBeAbsent(field, scope)
        ? NULL
        : failing(
            `Unresolved reference ${from}, for the input ${name}. Give the input a default if it may be absent`,
          );
    const otherwise = fallback === undefined ? unresolved : constant(fallback);
    return scope.notes.at(place, null, () => placeholder(read(from, place, scope, otherwise)));
  };
  const places = fields.map((field, index): [Field, string] => [field, pointer(index, "from")]);
  const values = Object.fromEntries(places.map(([field, place]) => [field.name, valueAt(field, at + place)]));
  return scope.notes.mark(values, at, Object.fromEntries(places.map(([{ name }, place]) => [name, place])));
}

/** A step's input is optional if it says so, or if it takes an optional input of the process. */
function mayBeAbsent({ required, required_if, from }: Field, { process }: Scope): boolean {
  if (required_if !== undefined) return true;
  const source = process.inputs?.find(({ name }) => from?.trim() === `process.inputs.${name}`);
  return required === undefined ? source !== undefined && !source.required : !required;
}

/** Each `required_if`, with `outputs` as its siblings. */
export function requirementsOf(
  fields: Field[],
  at: string,
  scope: Scope,
  outputs: Cel,
): [name: string, holds: Cel][] {
  return fields.flatMap(({ name, required_if }, index): [string, Cel][] =>
    required_if === undefined
      ? []
      : [[name, conditionOf(required_if, at + pointer(index, "required_if"), { ...scope, outputs })]],
  );
}

/** Whether `outputs` has every key that a `required_if` asks for. */
export function meetsRequirements(requirements: [string, Cel][], outputs: Cel): Cel {
  return allOf(
    requirements.map(([name, holds]) =>
      binary(unary("!", holds), "||", binary(literal(name), "in", loose(outputs))),
    ),
  );
}
