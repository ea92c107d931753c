const UNIT_MS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 } as const;
const PART = /(\d+(?:\.\d+)?)(ms|s|m|h|d)/g;
const WHOLE = /^(?:\d+(?:\.\d+)?(?:ms|s|m|h|d))+$/;
export const DURATION_PATTERN = WHOLE.source;

/** A hundred years, which keeps every due time a date that can be printed and stored. */
export const MAX_DURATION_MS = 36_500 * UNIT_MS.d;

export const DURATION_EXAMPLES = "500ms, 90s, 1h30m or 7d";

/** Milliseconds, or nothing if the text is not a duration. */
export function parseDuration(text: string): number | undefined {
  if (!WHOLE.test(text)) return undefined;
  let total = 0;
  for (const [, amount, unit] of text.matchAll(PART)) {
    total += Number(amount) * UNIT_MS[unit as keyof typeof UNIT_MS];
  }
  return total <= MAX_DURATION_MS ? Math.round(total) : undefined;
}

/** For a text that has passed the `duration` format. */
export function durationMs(text: string): number {
  const ms = parseDuration(text);
  if (ms === undefined) throw new RangeError(`"${text}" is not a duration such as ${DURATION_EXAMPLES}`);
  return ms;
}

/** For a field that takes a duration or milliseconds. */
export function asMilliseconds(given: string | number): number {
  return typeof given === "string" ? durationMs(given) : given;
}

export function formatDuration(ms: number): string {
  let rest = Math.round(ms);
  let text = "";
  for (const [unit, size] of Object.entries(UNIT_MS)) {
    if (rest >= size) text += `${Math.floor(rest / size)}${unit}`;
    rest %= size;
  }
  return text || "0s";
}
