import fc from "fast-check";
import { expect, test } from "vitest";
import { splitPlaceholders } from "./template.ts";

const awkward = fc.string({ unit: fc.constantFrom("$", "{", "}", "}}", "${{", "'", '"', "\\", "a", " ") });

test.each([
  ["plain }}", ["plain }}"]],
  ["a${{x}}${{ y }}b", ["a", { expression: "x" }, { expression: "y" }, "b"]],
  ["${{ {'a': {'b': 1}}}}", [{ expression: "{'a': {'b': 1}}" }]],
  ["${{ '${{' }}", [{ expression: "'${{'" }]],
  ["${{ open }", undefined],
])("%s", (text, pieces) => {
  expect(splitPlaceholders(text)).toEqual(pieces);
});

test("any text around a placeholder, and any string inside it, comes back as written", () => {
  const literal = awkward.filter((text) => text !== "" && !text.includes("${{"));
  const property = fc.property(literal, awkward, literal, (before, inside, after) => {
    const expression = JSON.stringify(inside);
    expect(splitPlaceholders(`${before}\${{ ${expression} }}${after}`)).toEqual([
      before,
      { expression },
      after,
    ]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
