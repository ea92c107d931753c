import { type Json, parseDuration, parseTime } from "@waybill/protocol";

/** When a sleep of this duration, or until this time, ends; nothing if the value is neither. */
export function wakeTime(value: Json, now: number): number | undefined {
  if (typeof value !== "string") return undefined;
  const ms = parseDuration(value);
  return ms === undefined ? parseTime(value) : now + ms;
}
