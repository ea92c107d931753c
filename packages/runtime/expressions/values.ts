import { Duration, UnsignedInt } from "@marcbachmann/cel-js/evaluator";
import { ExactNumber, formatDuration, type Json, mapValues, numberFrom } from "@waybill/protocol";

// Payloads are never changed once stored, so each is converted once however many expressions read it.
const converted = new WeakMap<object, unknown>();

/** A JSON value as the CEL library wants it. */
export function toCel(value: Json): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof ExactNumber)
    return /^-?\d+$/.test(value.digits) ? BigInt(value.digits) : value.valueOf();
  let result = converted.get(value);
  if (result === undefined) {
    result = Array.isArray(value) ? value.map(toCel) : celMap(mapValues(value, toCel));
    converted.set(value, result);
  }
  return result;
}

/** The library tells types apart by `.constructor`, which an object's own key would hide. */
export function celMap(members: Record<string, unknown>): unknown {
  return Object.hasOwn(members, "constructor") ? new Map(Object.entries(members)) : members;
}

/** A CEL result as JSON. `spend` is called for each value, and throws when there are too many. */
export function fromCel(value: unknown, spend: (cost: number) => void): Json {
  spend(1);
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "bigint" || value instanceof UnsignedInt) return numberFrom(String(value.valueOf()));
  if (typeof value === "number") {
    if (!Number.isFinite(value)) throw new Error(`the result, ${value}, is not a number that JSON can hold`);
    return value;
  }
  if (Array.isArray(value)) return value.map((item) => fromCel(item, spend));
  if (value instanceof Date) return value.toISOString();
  if (value instanceof Duration) return formatSigned(value.valueOf());
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (value instanceof Map) return fromCel(Object.fromEntries(value), spend);
  if (typeof value === "object" && Object.getPrototypeOf(value) === Object.prototype) {
    return mapValues(value as Record<string, unknown>, (item) => fromCel(item, spend));
  }
  throw new Error("the result is not a JSON value; end an optional with .orValue(…)");
}

function formatSigned(ms: number): string {
  return ms < 0 ? `-${formatDuration(-ms)}` : formatDuration(ms);
}
