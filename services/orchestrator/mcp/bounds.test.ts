import { stringifyJson } from "@waybill/protocol";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fit } from "./bounds.ts";

test("any value is made to fit, and says so exactly when it changed", () => {
  const swollen = fc
    .tuple(fc.jsonValue({ maxDepth: 3 }), fc.nat(60), fc.nat(60), fc.nat(20_000))
    .map(([seed, items, keys, characters]) => ({
      text: "\u0000".repeat(characters),
      map: Object.fromEntries(Array.from({ length: keys }, (_, key) => [`k${key}`, Array(items).fill(seed)])),
    }));
  fc.assert(
    fc.property(swollen, fc.integer({ min: 4000, max: 50_000 }), (value, budget) => {
      const { value: fitted, cuts } = fit(value, budget);
      expect(stringifyJson(cuts.length > 0 ? { ...fitted, cut: cuts } : fitted).length).toBeLessThanOrEqual(
        budget,
      );
      expect(cuts.length > 0).toBe(stringifyJson(fitted) !== stringifyJson(value));
    }),
    { seed: 1, numRuns: 60 },
  );
});
