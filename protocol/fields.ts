import {
  type SchemaOptions,
  type Static,
  type TArray,
  type TObject,
  type TOptional,
  type TSchema,
  type TString,
  type TUnsafe,
  Type,
} from "@sinclair/typebox";
import type { Json, JsonObject } from "./json.ts";
import { TENANT_PATTERN } from "./trn.ts";

/** The options of an object that takes no other keys. */
export const closed = { additionalProperties: false };

export function anyJson(options: SchemaOptions = {}): TUnsafe<Json> {
  return Type.Unsafe<Json>(options);
}

export function anyObject(options: SchemaOptions = {}): TUnsafe<JsonObject> {
  return Type.Unsafe<JsonObject>({ type: "object", ...options });
}

export function oneOf<const Value extends string>(
  values: readonly Value[],
  options: SchemaOptions = {},
): TUnsafe<Value> {
  return Type.Unsafe<Value>({ type: "string", enum: values, ...options });
}

export function nullable<Schema extends TSchema>(schema: Schema): TUnsafe<Static<Schema> | null> {
  const { title: _, ...unnamed } = schema;
  const choices = schema.enum ? { enum: [...schema.enum, null] } : {};
  return Type.Unsafe({ ...unnamed, ...choices, type: [schema.type, "null"] });
}

/** An optional field for which `null` counts as absent. */
export function maybe<Schema extends TSchema>(schema: Schema): TOptional<TUnsafe<Static<Schema> | null>> {
  return Type.Optional(nullable(schema));
}

export function identifier(description: string, maxLength = 256): TString {
  return Type.String({ minLength: 1, maxLength, description });
}

export function time(options: SchemaOptions = {}): TString {
  return Type.String({ format: "date-time", ...options });
}

export function duration(options: SchemaOptions = {}): TString {
  return Type.String({ format: "waybill-duration", ...options });
}

export function trn(description: string): TString {
  return Type.String({ format: "trn", description });
}

export function tenant(): TString {
  return Type.String({ pattern: TENANT_PATTERN, hint: "Use letters, digits, dots, dashes and underscores." });
}

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

export function pageOf<Item extends TSchema>(
  item: Item,
): TObject<{ items: TArray<Item>; nextCursor: TUnsafe<string | null> }> {
  return Type.Object({ items: Type.Array(item), nextCursor: nullable(Type.String()) });
}

export const pageFields = {
  limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 1000, description: "Items in a page (100)." })),
  cursor: Type.Optional(identifier("The `nextCursor` of the page before.", 2048)),
};
