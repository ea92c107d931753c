const RFC_3339 = /^(\d{4}-\d\d-\d\d)[Tt ]((?:[01]\d|2[0-3]):\d\d):(\d\d)(\.\d+)?([Zz]|[+-]\d\d:\d\d)$/;

// An offset can carry a time into a year that has no four digits in UTC, and so could not be written back.
const EARLIEST = Date.parse("0000-01-01T00:00:00Z");
const LATEST = Date.parse("9999-12-31T23:59:59.999Z");

/** Milliseconds since the epoch, or nothing if the text is not an RFC 3339 time. */
export function parseTime(text: string): number | undefined {
  const match = RFC_3339.exec(text);
  if (!match) return undefined;
  const [, date = "", minute, second, fraction = "", zone = ""] = match;
  // Date.parse refuses a leap second, turns 30 February into March, and misreads a fraction of
  // ten or more digits that starts with a zero.
  const ms = Date.parse(
    `${date}T${minute}:${second === "60" ? "59" : second}${fraction.slice(0, 4)}${zone.toUpperCase()}`,
  );
  const dayExists = new Date(date).getUTCDate() === Number(date.slice(8));
  return dayExists && ms >= EARLIEST && ms <= LATEST ? ms : undefined;
}

export function formatTime(ms: number): string;
export function formatTime(ms: number | null): string | null;
export function formatTime(ms: number | null): string | null {
  return ms === null ? null : new Date(ms).toISOString();
}
