import { isJsonObject, type Json, type JsonObject } from "@waybill/protocol";

/** What providers put limits on. Each is a total for the whole schema, unless it says otherwise. */
export interface SchemaSize {
  properties: number;
  optionalProperties: number;
  /** Schemas with an `anyOf` or a list of types. */
  unions: number;
  /** The most objects and lists that lie inside one another. */
  depth: number;
  enumValues: number;
  /** Of property names and enum values. */
  characters: number;
  /** The most that one enum of over 250 values has. */
  longEnumCharacters: number;
}

const LONG_ENUM = 250;

/** Whether a schema that `wireSchema` made is within these limits. */
export function isWithin(schema: JsonObject, limits: Partial<SchemaSize>): boolean {
  const size = sizeOf(schema);
  return Object.entries(limits).every(([name, most]) => size[name as keyof SchemaSize] <= most);
}

function sizeOf(schema: JsonObject): SchemaSize {
  const size: SchemaSize = {
    properties: 0,
    optionalProperties: 0,
    unions: 0,
    depth: 0,
    enumValues: 0,
    characters: 0,
    longEnumCharacters: 0,
  };
  const add = (part: Json | undefined, depth: number): void => {
    if (!isJsonObject(part)) return;
    const properties = isJsonObject(part.properties) ? part.properties : {};
    const names = Object.keys(properties);
    const values = listOf(part.enum);
    const enumCharacters = values.join("").length;
    size.properties += names.length;
    size.optionalProperties += names.length - listOf(part.required).length;
    size.unions += Number(Array.isArray(part.anyOf) || Array.isArray(part.type));
    size.depth = Math.max(size.depth, depth);
    size.enumValues += values.length;
    size.characters += names.join("").length + enumCharacters;
    if (values.length > LONG_ENUM)
      size.longEnumCharacters = Math.max(size.longEnumCharacters, enumCharacters);
    for (const member of [...Object.values(properties), part.items]) add(member, depth + 1);
    for (const branch of listOf(part.anyOf)) add(branch, depth);
  };
  add(schema, 0);
  return size;
}

function listOf(value: Json | undefined): Json[] {
  return Array.isArray(value) ? value : [];
}
