import { type Json, parseJson, stringifyJson } from "@waybill/protocol";

/** Printable ASCII with no quote or backslash. */
const PLAIN = /^[ !#-[\]-~]*$/;

/**
 * A user's string as a text column holds it. NUL and half a surrogate pair survive in neither
 * database, so the string is stored with JSON's escapes. An ordinary id is unchanged.
 */
export function toTextColumn(text: string): string;
export function toTextColumn(text: string | null | undefined): string | undefined;
export function toTextColumn(text: string | null | undefined): string | undefined {
  if (typeof text !== "string") return undefined;
  return PLAIN.test(text) ? text : JSON.stringify(text).slice(1, -1);
}

export function fromTextColumn(column: string): string {
  return column.includes("\\") ? JSON.parse(`"${column}"`) : column;
}

export function toJsonColumn(value: unknown): string | null {
  return value === null || value === undefined ? null : stringifyJson(value);
}

/** For a column that Waybill wrote from a value of this type. */
export function fromJsonColumn<Value = Json>(column: string): Value;
export function fromJsonColumn<Value = Json>(column: string | null): Value | null;
export function fromJsonColumn<Value = Json>(column: string | null): Value | null {
  return column === null ? null : (parseJson(column) as Value);
}
