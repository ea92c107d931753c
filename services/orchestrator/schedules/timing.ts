import { describeThrown, type FieldError, parseDuration } from "@waybill/protocol";
import { Cron } from "croner";

export interface Timing {
  cron: string;
  timezone: string;
  overlap: "skip" | "queue" | "allow";
  missed: "none" | "last" | "all";
}

const EVERY = "@every ";

/** Any fixed time will do for asking whether a pattern ever matches. */
const SOME_TIME = Date.UTC(2000, 0, 1);

export function timingOf({
  cron,
  timezone = "UTC",
  overlap = "skip",
  missed = "last",
}: Partial<Timing> & { cron: string }): Timing {
  return { cron, timezone, overlap, missed };
}

/** A file must compile the same at any time, so only the API says from when there must be a tick. */
export function timingFaults(timing: Timing, from = SOME_TIME): FieldError[] {
  const faults = timezoneFaults(timing);
  return faults.length > 0 ? faults : patternFaults(timing, from);
}

export function timezoneFaults({ timezone }: Timing): FieldError[] {
  try {
    new Intl.DateTimeFormat("en", { timeZone: timezone });
    return [];
  } catch {
    const hint = "Use an IANA name, such as Europe/Paris or UTC.";
    return [{ path: "/timezone", message: "is not a time zone", hint }];
  }
}

function patternFaults(timing: Timing, from: number): FieldError[] {
  const hint = "Write minute, hour, day, month and weekday, as in 30 9 * * MON-FRI.";
  const fault = (message: string, more = ""): FieldError[] => [{ path: "/cron", message, hint: hint + more }];
  // croner takes text with a colon for one date. `ticksAfter` still does, for schedules stored that way.
  if (timing.cron.includes(":") && !timing.cron.startsWith(EVERY))
    return fault("is a time, not a cron pattern", " To run once, start an execution with startAt.");
  try {
    return ticksAfter(timing, from, 1).length > 0 ? [] : fault("names a date that never comes");
  } catch (error) {
    return fault(`is not a cron pattern: ${describeThrown(error).replace("CronPattern: ", "")}`);
  }
}

/** The next ticks later than `time`. A time of day that daylight saving skips or repeats ticks once. */
export function ticksAfter(
  { cron, timezone }: Timing,
  time: number,
  count: number,
  upTo = Infinity,
): number[] {
  if (cron.startsWith(EVERY)) return evenTicks(cron.slice(EVERY.length), time, count, upTo);
  const pattern = new Cron(cron, { timezone, fixedTimeRule: "no-wildcard" });
  const ticks: number[] = [];
  for (
    let next = pattern.nextRun(new Date(time));
    next && next.getTime() <= upTo;
    next = pattern.nextRun(next)
  ) {
    if (ticks.push(next.getTime()) === count) break;
  }
  return ticks;
}

/** They are counted from the epoch, so that every replica, and every restart, agrees on them. */
function evenTicks(interval: string, time: number, count: number, upTo: number): number[] {
  const ms = parseDuration(interval.trim()) ?? 0;
  if (ms < 1000) throw new Error("@every takes a duration of 1s or more");
  const first = Math.floor(time / ms) + 1;
  const length = Math.min(count, Math.floor(upTo / ms) - first + 1);
  return Array.from({ length }, (_, n) => (first + n) * ms);
}

/** The last tick at or before `time`, given one that is known to be. */
export function lastTickBy(timing: Timing, time: number, known: number): number {
  // A window that doubles finds it without walking through a long absence tick by tick.
  for (let window = 1000; time - window > known; window *= 2) {
    const last = ticksAfter(timing, time - window, Infinity, time).at(-1);
    if (last !== undefined) return last;
  }
  return ticksAfter(timing, known, Infinity, time).at(-1) ?? known;
}
