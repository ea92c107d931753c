const RFC_3339 =
  /^(\d{4})-(0[1-9]|1[0-2])-(\d\d)[Tt ]([01]\d|2[0-3]):([0-5]\d):([0-5]\d|60)(?:\.(\d{1,3})\d*)?(?:[Zz]|([+-])([01]\d|2[0-3]):([0-5]\d))$/;

// An offset can carry a time into a year that has no four digits in UTC, and so could not be written back.
const EARLIEST = Date.parse("0000-01-01T00:00:00Z");
const LATEST = Date.parse("9999-12-31T23:59:59.999Z");

/** Milliseconds since the epoch, or nothing if the text is not an RFC 3339 time. */
export function parseTime(text: string): number | undefined {
  const match = RFC_3339.exec(text);
  if (!match) return undefined;
  const [, year, month, day, hour, minute, second, fraction = "", sign, zoneHours = 0, zoneMinutes = 0] =
    match;
  const date = new Date(0);
  const midnight = date.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  if (date.getUTCDate() !== Number(day)) return undefined;
  const offset = (Number(zoneHours) * 60 + Number(zoneMinutes)) * (sign === "-" ? -1 : 1);
  // A leap second reads as the second before it.
  const seconds = (Number(hour) * 60 + Number(minute) - offset) * 60 + Math.min(Number(second), 59);
  const ms = midnight + seconds * 1000 + Number(fraction.padEnd(3, "0"));
  return ms >= EARLIEST && ms <= LATEST ? ms : undefined;
}

/** `toISOString` is slow, and most times fall in the same second as the last. */
let last = { second: Number.NaN, text: "" };

export function formatTime(ms: number): string;
export function formatTime(ms: number | null): string | null;
export function formatTime(ms: number | null): string | null {
  if (ms === null) return null;
  const whole = Math.trunc(ms);
  const second = Math.floor(whole / 1000);
  if (second !== last.second) last = { second, text: new Date(ms).toISOString().slice(0, -4) };
  return `${last.text}${String(whole - second * 1000).padStart(3, "0")}Z`;
}
