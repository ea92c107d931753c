import { expect, test } from "vitest";
import { withLazySignal } from "./lazy-signal.ts";

test("the signal is fetched only when it is read, and is copied like any other field", () => {
  const { signal } = new AbortController();
  let reads = 0;
  const source = {
    get signal() {
      reads++;
      return signal;
    },
  };
  const context = withLazySignal(source, { attempt: 1 });
  expect([context.attempt, reads]).toEqual([1, 0]);
  expect({ ...context }).toStrictEqual({ attempt: 1, signal });
  expect(context.signal).toBe(signal);
});
