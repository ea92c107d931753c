import { formatDuration, isJsonObject, type Json, mapValues, parseDuration } from "@waybill/protocol";
import { binary, type Cel, call, interpolate, list, literal, map, path, primary, variable } from "../cel.ts";
import type { Notes } from "../importer.ts";

/** A value as an expression. */
export function constant(value: Json): Cel {
  if (Array.isArray(value)) return list(value.map(constant));
  if (isJsonObject(value)) return map(Object.entries(value).map(([key, member]) => [key, constant(member)]));
  return typeof value === "object" && value !== null ? primary(value.digits) : literal(value);
}

/** A value as a template in which nothing is a placeholder. */
export function verbatim(value: Json): Json {
  return mapTexts(value, (text) => interpolate([text]));
}

export function mapTexts(value: Json, change: (text: string) => Json): Json {
  if (typeof value === "string") return change(value);
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, change));
  return isJsonObject(value) ? mapValues(value, (member) => mapTexts(member, change)) : value;
}

export function failing(message: string): Cel {
  return { ...call("fail", literal(message)), dynamic: true };
}

export function isType(value: Cel, type: "string" | "list" | "map"): Cel {
  return binary(call("type", value), "==", primary(type));
}

export function allOf(tests: Cel[]): Cel {
  return tests.length === 0 ? literal(true) : tests.reduce((all, test) => binary(all, "&&", test));
}

export function hasCompleted(step: string): Cel {
  return binary(path(variable("steps"), step, "status"), "==", literal("completed"));
}

const DAYS: Record<string, number> = { w: 7, M: 30, y: 365 };

/** Of `90s`, `2w` and the like. A bare number is seconds. */
export function millisecondsOf(written: string | number): number | undefined {
  const text = String(written).replace(/\s+/g, "");
  const [, count, unit = ""] = /^(\d+)([wMy])$/.exec(text) ?? [];
  if (count) return parseDuration(`${Number(count) * (DAYS[unit] ?? 1)}d`);
  return parseDuration(/^[\d.]+$/.test(text) ? `${Math.round(Number(text) * 1000)}ms` : text);
}

/** OpenSOP never reads most of these, so one that makes no sense must not keep a file from loading. */
export function durationOf(
  written: string | number | undefined,
  at: string,
  notes: Notes,
): string | undefined {
  if (written === undefined) return undefined;
  const ms = millisecondsOf(written);
  if (!ms)
    notes.warn(at, "is not a duration above zero, and is ignored", "Write one such as 30s, 15m, 2h or 7d.");
  return ms ? formatDuration(ms) : undefined;
}
