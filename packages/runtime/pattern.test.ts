import fc from "fast-check";
import { expect, test } from "vitest";
import { matchesPattern } from "./pattern.ts";

test.each([
  ["http.*", "http.get", true],
  ["http.*", "httpXget", false],
  ["*", "", true],
  ["a*a", "a", false],
  ["*", "a\nb", true],
  ["a", "ab", false],
])("%j against %j is %s", (pattern, text, matches) => {
  expect(matchesPattern(pattern, text)).toBe(matches);
});

test("agrees with a regular expression", () => {
  const made = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 6 });
  const agrees = (pattern, text) =>
    matchesPattern(pattern, text) === new RegExp(`^${pattern.replaceAll("*", ".*")}$`).test(text);
  fc.assert(fc.property(made("ab*"), made("ab"), agrees), { seed: 1, numRuns: 2000 });
});

test("ends on a pattern that would make a regular expression backtrack for ever", () => {
  expect(matchesPattern(`${"*a".repeat(100)}*b`, "a".repeat(10_000))).toBe(false);
});
