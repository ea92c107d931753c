import { durationMs, Problem } from "@waybill/protocol";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const LONGEST_WINDOW_MS = 30 * DAY;

const MOST_BUCKETS = 60;
const BUCKET_MINUTES = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360];

/** Buckets begin at multiples of their length, so that those of two services line up. The last is under way. */
export interface Window {
  /** As it was asked for. */
  text: string;
  from: number;
  to: number;
  bucketMs: number;
}

export function windowOf(text: string, now: number): Window {
  const ms = durationMs(text);
  if (ms < MINUTE || ms > LONGEST_WINDOW_MS)
    throw Problem.ofFields("INVALID_REQUEST", [{ path: "/window", message: "must be from 1m to 30d" }]);
  const bucketMs = (BUCKET_MINUTES.find((minutes) => ms <= minutes * MINUTE * MOST_BUCKETS) ?? 720) * MINUTE;
  return { text, from: startOf(now - ms, bucketMs), to: now, bucketMs };
}

export function startOf(time: number, lengthMs: number): number {
  return Math.floor(time / lengthMs) * lengthMs;
}
