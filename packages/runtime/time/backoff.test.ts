import { expect, test } from "vitest";
import { backoffMs, withJitter } from "./backoff.ts";

const policy = { initialMs: 30_000, maxMs: 300_000, factor: 2 };

test("grows by the factor up to the cap", () => {
  expect([1, 2, 3, 4, 5].map((failures) => backoffMs(policy, failures))).toEqual([
    30_000, 60_000, 120_000, 240_000, 300_000,
  ]);
});

test("stays finite at attempt 1,100, where the power overflows", () => {
  expect(backoffMs(policy, 1100)).toBe(300_000);
  expect(backoffMs({ ...policy, initialMs: 0 }, 1100)).toBe(0);
});

test("jitter takes off up to a fifth and never adds", () => {
  expect([0, 0.5, 0.999999].map((random) => withJitter(1000, () => random))).toEqual([1000, 900, 800]);
});
