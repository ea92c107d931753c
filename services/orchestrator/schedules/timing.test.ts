import fc from "fast-check";
import { expect, test } from "vitest";
import { ticksAfter, timingFaults, timingOf } from "./timing.ts";

const NOW = Date.UTC(2030, 2, 30, 12);

const usual = fc.constantFrom("*", "*", "1", "2", "*/5", "1-3");
const odd = fc.constantFrom(
  ..."0 7 29 31 60 -1 */0 5-1 1,,2 1/2 ? L LW 15W 5L 1#5 1#9 +MON FEB 1e3 1.5 9999999999 \0 @daily : é".split(
    " ",
  ),
);
const fields = fc.array(fc.oneof({ arbitrary: usual, weight: 4 }, odd), {
  minLength: 4,
  maxLength: 7,
  size: "max",
});
const timezone = fc.constantFrom(
  "UTC",
  "Europe/Paris",
  "Australia/Lord_Howe",
  "utc",
  "Nowhere",
  "",
  "+01:00",
);

test("a pattern and a zone are refused by name, or give ticks that only go forward", () => {
  const property = fc.property(fields, timezone, (parts, timezone) => {
    const timing = timingOf({ cron: parts.join(" "), timezone });
    const [fault] = timingFaults(timing, NOW);
    if (fault) return void expect(["/cron", "/timezone"]).toContain(fault.path);
    const ticks = ticksAfter(timing, NOW, 3);
    expect(ticks.length).toBeGreaterThan(0);
    for (const [index, tick] of ticks.entries()) expect(tick).toBeGreaterThan(ticks[index - 1] ?? NOW);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each([
  ["skips", "2027-03-27T23:00:00Z", ["2027-03-28T01:00:00.000Z", "2027-03-28T12:30:00.000Z"]],
  ["repeats", "2027-10-30T22:00:00Z", ["2027-10-31T00:30:00.000Z", "2027-10-31T13:30:00.000Z"]],
])("a listed time of day that daylight saving %s ticks once", (_how, from, expected) => {
  const timing = timingOf({ cron: "30 2,14 * * *", timezone: "Europe/Paris" });
  expect(ticksAfter(timing, Date.parse(from), 2).map((ms) => new Date(ms).toISOString())).toEqual(expected);
});
