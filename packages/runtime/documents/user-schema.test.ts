import { expect, test } from "vitest";
import { compileUserSchema } from "./user-schema.ts";

const faults = (schema, value) => compileUserSchema(schema)(value, "").errors.map(({ path }) => path);

test("one schema's $id leaves every other schema alone", () => {
  for (const $schema of [
    "https://json-schema.org/draft/2020-12/schema",
    "http://json-schema.org/draft-07/schema",
  ]) {
    expect(faults({ $schema, $id: $schema, type: "string" }, 1)).toEqual([""]);
    expect(faults({ $schema, type: "number" }, 1)).toEqual([]);
    expect(faults({ $schema, properties: { a: { $ref: $schema } } }, { a: { type: "string" } })).toEqual([]);
  }
});

test.each([
  [{ type: "object", default: {} }, {}, 1],
  [{ anyOf: [{ type: "object", properties: { a: { default: 1 } } }, { type: "null" }] }, {}, 1],
  [{ $defs: { x: { $anchor: "x", type: "string" } }, items: { $ref: "#x" } }, ["a"], [1]],
  [
    { properties: { id: { type: "string" } }, patternProperties: { "^i": { minLength: 1 } } },
    { id: "a" },
    { id: "" },
  ],
  [{ type: "string", format: "idn-email" }, "zoë@example.com", 1],
  [{ format: "url" }, "https://example.com/a?b", "example.com"],
])("%j is valid JSON Schema", (schema, good, bad) => {
  expect(compileUserSchema(schema)(good, "")).toEqual({ value: good, errors: [] });
  expect(faults(schema, bad)).not.toEqual([]);
});

test.each([
  [{ type: "object", propertys: {} }, 'unknown keyword: "propertys"'],
  [{ format: "emial" }, 'unknown format "emial"'],
  [{ minLength: -1 }, "schema is invalid: data/minLength must be >= 0"],
  [{ if: { type: "string" } }, '"if" without "then"'],
  [{ pattern: "(?!a)" }, "(?!"],
])("%j is refused", (schema, cause) => {
  expect(() => compileUserSchema(schema)).toThrow(cause);
});

test("neither a property's name nor a URL makes a pattern backtrack", () => {
  const name = `${"a".repeat(60)}!`;
  expect(
    faults({ properties: { [name]: {} }, patternProperties: { "^(a+)+$": false } }, { [name]: 1 }),
  ).toEqual([]);
  expect(faults({ format: "url" }, `http://${":".repeat(1_000_000)}`)).toEqual([""]);
});
