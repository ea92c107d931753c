import fc from "fast-check";
import { expect, test } from "vitest";
import { storable } from "./storable.ts";

const LIMITS = { maxBytes: 100_000, maxDepth: 64 };

test("a value is either refused with a reason, or stored as JSON would write it", () => {
  const anything = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
  });
  fc.assert(
    fc.property(anything, (value) => {
      let stored: unknown;
      try {
        stored = storable(value, "It", LIMITS);
      } catch (error) {
        expect(error).toMatchObject({ code: "NOT_STORABLE", retryable: false });
        return;
      }
      expect(stored).toEqual(JSON.parse(JSON.stringify(value) ?? "null"));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("a value that repeats one part a billion times is refused at the limit", () => {
  const bomb = Array.from({ length: 30 }).reduce((inner) => [inner, inner], []);
  expect(() => storable(bomb, "It", LIMITS)).toThrow("It is larger than the limit of 100000 bytes");
});
