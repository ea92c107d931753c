import fc from "fast-check";
import { expect, test } from "vitest";
import { preferredWaitMs } from "./prefer.ts";

test.each([
  [undefined, undefined],
  ["wait=5", 5000],
  ["wait=0", 0],
  ['return=minimal, WAIT = "0.5"', 500],
  ["respond-async", 0],
  ["respond-async, wait=2", 2000],
  ["wait=99999999", 3_600_000],
  ["wait=-1", undefined],
  ["wait=soon", undefined],
  ["nowait=5", undefined],
])("%j asks for %s", (header, ms) => {
  expect(preferredWaitMs(header)).toBe(ms);
});

test("any header gives nothing or a wait of at most an hour", () => {
  const unit = fc.constantFrom("wait=", "respond-async", "9", "99999", ".", "-", '"', ",", " ");
  const bounded = (header) => {
    const ms = preferredWaitMs(header) ?? 0;
    return ms >= 0 && ms <= 3_600_000;
  };
  fc.assert(fc.property(fc.string({ unit }), bounded), { seed: 1, numRuns: 500 });
});
