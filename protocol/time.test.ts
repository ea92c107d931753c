import fc from "fast-check";
import { expect, test } from "vitest";
import { formatTime, parseTime } from "./time.ts";

const quick = { seed: 1, numRuns: 300 };

test.each([
  ["2030-01-31t09:00:00z", "2030-01-31T09:00:00.000Z"],
  ["2030-01-31 09:00:00.5+05:30", "2030-01-31T03:30:00.500Z"],
  ["2030-01-31T23:00:00.123456789-02:00", "2030-02-01T01:00:00.123Z"],
  ["2028-02-29T00:00:00Z", "2028-02-29T00:00:00.000Z"],
  ["2016-12-31T23:59:60Z", "2016-12-31T23:59:59.000Z"],
])("reads %s", (text, utc) => {
  expect(formatTime(parseTime(text))).toBe(utc);
});

test.each([
  "",
  "2030-01-31",
  "2030-01-31T09:00:00",
  "2030-01-31T09:00Z",
  "2030-02-29T00:00:00Z",
  "2030-13-01T00:00:00Z",
  "2030-01-00T00:00:00Z",
  "2030-01-31T24:00:00Z",
  "2030-01-31T09:60:00Z",
  "2030-01-31T09:00:61Z",
  "2030-01-31T09:00:00+24:00",
  "2030-01-31T09:00:00+01:60",
  "0001-13-13T00:00:00Z",
])("refuses %j", (text) => {
  expect(parseTime(text)).toBeUndefined();
});

test("reads back what it prints", () => {
  const dates = fc.date({ min: new Date("0000-01-01"), max: new Date("9999-12-31"), noInvalidDate: true });
  fc.assert(
    fc.property(dates, (date) => parseTime(formatTime(date.getTime())) === date.getTime()),
    quick,
  );
  expect(formatTime(null)).toBeNull();
});

test("cuts a fraction of any length to milliseconds", () => {
  const cuts = (digits) =>
    parseTime(`1970-01-01T00:00:00.${digits}Z`) === Number(digits.padEnd(3, "0").slice(0, 3));
  fc.assert(fc.property(fc.stringMatching(/^0{0,3}\d{1,20}$/), cuts), quick);
});

test("whatever looks like a time gives nothing, or one that can be printed and read again", () => {
  const two = fc.constantFrom("00", "01", "02", "12", "23", "24", "29", "31", "59", "60", "99");
  const year = fc.constantFrom("0000", "0099", "1969", "2024", "9999");
  const zone = fc.constantFrom("Z", "z", "", "+00:00", "+23:59", "-23:59", ".999999Z", "\0");
  const property = fc.property(year, two, two, two, two, two, zone, (y, month, d, h, minute, s, z) => {
    const time = parseTime(`${y}-${month}-${d}T${h}:${minute}:${s}${z}`);
    if (time !== undefined) expect(parseTime(formatTime(time))).toBe(time);
  });
  fc.assert(property, {
    seed: 1,
    numRuns: 2000,
    examples: [["9999", "12", "31", "23", "59", "60", "-23:59"]],
  });
});

test("a time is written as Date writes it, whichever came before", () => {
  const property = fc.property(
    fc.date({ noInvalidDate: true }),
    fc.double({ min: 0, max: 999, noNaN: true }),
    (date, more) => {
      const base = date.getTime() / 2;
      for (const ms of [base, base + more, base - more])
        expect(formatTime(ms)).toBe(new Date(ms).toISOString());
    },
  );
  fc.assert(property, quick);
});
