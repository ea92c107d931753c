import fc from "fast-check";
import { expect, test } from "vitest";
import { durationMs, formatDuration, MAX_DURATION_MS, parseDuration } from "./duration.ts";

const quick = { seed: 1, numRuns: 300 };

test.each([
  ["0s", 0],
  ["500ms", 500],
  ["1.1s", 1100],
  ["1m1ms", 60_001],
  ["1h30m", 5_400_000],
  ["36500d", MAX_DURATION_MS],
])("%s is %i ms", (text, ms) => {
  expect(parseDuration(text)).toBe(ms);
});

test.each(["", "5", "s", "-1s", "1 s", "1S", "1w", ".5s", "1e3s", "1s\n", "PT1S", "36500d1ms"])(
  "refuses %j",
  (text) => {
    expect(parseDuration(text)).toBeUndefined();
    expect(() => durationMs(text)).toThrow("is not a duration such as");
  },
);

test("refuses very long texts", () => {
  expect(parseDuration(`${"9".repeat(100_000)}d`)).toBeUndefined();
  expect(parseDuration(`${"1ms".repeat(100_000)}!`)).toBeUndefined();
});

test("reads back what it prints", () => {
  const roundTrip = (ms) => parseDuration(formatDuration(ms)) === ms;
  fc.assert(fc.property(fc.integer({ min: 0, max: MAX_DURATION_MS }), roundTrip), quick);
});

test("any text gives nothing or whole milliseconds within the limit", () => {
  const inRange = (text) => {
    const ms = parseDuration(text) ?? 0;
    return Number.isInteger(ms) && ms >= 0 && ms <= MAX_DURATION_MS;
  };
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom("1", "999", ".5", "ms", "s", "d", "-") }), inRange),
    quick,
  );
});
