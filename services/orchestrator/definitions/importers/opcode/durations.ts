import { formatDuration, MAX_DURATION_MS } from "@waybill/protocol";
import { Untranslatable } from "../importer.ts";

const UNIT_MS: Record<string, number> = {
  ns: 1e-6,
  us: 1e-3,
  "\u00b5s": 1e-3,
  "\u03bcs": 1e-3,
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
};
const PART = /(\d+(?:\.\d*)?|\.\d+)(ns|[u\u00b5\u03bc]s|ms|s|m|h)/gy;

/** Milliseconds, or nothing if it is not a duration in Go's syntax. A negative one is over already, so it is 0. */
export function parseGoDuration(text: string): number | undefined {
  const unsigned = text.replace(/^[+-]/, "");
  if (unsigned === "0") return 0;
  let [total, read] = [0, 0];
  for (const [part, amount, unit = ""] of unsigned.matchAll(PART)) {
    total += Number(amount) * (UNIT_MS[unit] ?? 0);
    read += part.length;
  }
  if (read === 0 || read < unsigned.length || total > MAX_DURATION_MS) return undefined;
  if (text.startsWith("-") || total === 0) return 0;
  return Math.max(1, Math.round(total));
}

export function goDurationMs(text: string): number {
  const ms = parseGoDuration(text);
  if (ms !== undefined) return ms;
  throw new Untranslatable("is not a duration", "Write it as in 500ms, 90s or 1h30m. A day is 24h.");
}

/** As we write it, or nothing if it sets no limit. */
export function goTimeout(text: string | undefined): string | undefined {
  const ms = text === undefined ? 0 : goDurationMs(text);
  return ms === 0 ? undefined : formatDuration(ms);
}
