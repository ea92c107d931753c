import { asText, type Json, numberFrom, parseJson } from "@waybill/protocol";
import type { CustomTypesConfig } from "pg";

type Parser = (text: string) => Json;
type Nested = null | string | Nested[];

/** The forms that the parsers below expect. */
export const OUTPUT_FORMS =
  "SET LOCAL TimeZone = 'UTC'; SET LOCAL DateStyle = 'ISO'; SET LOCAL bytea_output = 'hex'";

const text: Parser = (value) => value;
/** JSON has no NaN or Infinity, so those stay text. */
const number: Parser = (value) => (/^-?\d/.test(value) ? numberFrom(value) : value);
const time: Parser = (value) => value.replace(" ", "T").replace(/\+00$/, "Z");

const TEXT_ARRAY = 1009;

/** The OID of each type and of its array. The driver's own parsers round numbers and move times between zones. */
const TYPES: Record<string, [number, number, Parser]> = {
  bool: [16, 1000, (value) => value === "t"],
  bytea: [17, 1001, (value) => Buffer.from(value.slice(2), "hex").toString("base64")],
  name: [19, 1003, text],
  int8: [20, 1016, number],
  int2: [21, 1005, number],
  int4: [23, 1007, number],
  text: [25, TEXT_ARRAY, text],
  oid: [26, 1028, number],
  json: [114, 199, parseJson],
  float4: [700, 1021, number],
  float8: [701, 1022, number],
  bpchar: [1042, 1014, text],
  varchar: [1043, 1015, text],
  date: [1082, 1182, text],
  timestamp: [1114, 1115, time],
  timestamptz: [1184, 1185, time],
  numeric: [1700, 1231, number],
  uuid: [2950, 2951, text],
  jsonb: [3802, 3807, parseJson],
};

/** Parsers that give JSON. A type that is not listed comes as the text that PostgreSQL prints. */
export function jsonTypes(standard: { getTypeParser(oid: number): unknown }): CustomTypesConfig {
  const split = standard.getTypeParser(TEXT_ARRAY) as (value: string) => Nested;
  const parsers = new Map<number, Parser>();
  for (const [oid, arrayOid, parse] of Object.values(TYPES)) {
    const each = (item: Nested): Json =>
      Array.isArray(item) ? item.map(each) : item === null ? null : parse(item);
    parsers.set(oid, parse).set(arrayOid, (value) => each(split(value)));
  }
  return { getTypeParser: (oid: number) => parsers.get(oid) ?? text };
}

/** A list is bound as an array and an object as JSON. PostgreSQL infers the type from the statement. */
export function toParameter(param: Json): Nested {
  if (Array.isArray(param)) return param.map(toParameter);
  return param === null ? null : asText(param);
}
