import { stringifyJson } from "@waybill/protocol";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatDiagnostic, readDocument } from "./document.ts";

const RUNS = { seed: 1, numRuns: 300 };
const read = (source) => readDocument(source, { maxBytes: 4_000_000, maxDepth: 64 });
const asJson = (source) => stringifyJson(read(source).document?.value ?? read(source).errors);

test("any JSON reads as JSON does, in every encoding, indentation and line ending", () => {
  const encodings = fc.constantFrom(
    (text) => Buffer.from(text),
    (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
    (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    (text) => Buffer.from(text, "utf16le").swap16(),
  );
  const property = fc.property(
    fc.jsonValue({ stringUnit: "binary" }),
    encodings,
    fc.constantFrom(0, 2, "\t"),
    (value, encode, indent) => {
      expect(asJson(encode(JSON.stringify({ value }, null, indent)))).toBe(JSON.stringify({ value }));
    },
  );
  fc.assert(property, RUNS);
});

test("any text gives a value or errors with a place, and never throws", () => {
  const unit = fc.constantFrom(
    ..."[]{}:,-?#|>'\"\t\n ",
    "a",
    "a: ",
    "&x ",
    "*x",
    "<<: ",
    "!t ",
    "1e999",
    "---\n",
  );
  const property = fc.property(fc.string({ unit, maxLength: 20 }), (text) => {
    const { document, errors } = read(text);
    expect(document ? document.value !== undefined : errors[0].line >= 1 && errors[0].column >= 1).toBe(true);
  });
  fc.assert(property, RUNS);
});

test.each([
  ["id: 9007199254740993", '{"id":9007199254740993}'],
  ["__proto__: { a: 1 }", '{"__proto__":{"a":1}}'],
  ["country: no\nday: 2024-01-02", '{"country":"no","day":"2024-01-02"}'],
  ["a: &a { x: 1 }\nb: { <<: *a, y: 2 }", '{"a":{"x":1},"b":{"x":1,"y":2}}'],
  ["a: &a { x: 1 }\nc: &c { z: 1 }\nb: { <<: *a, <<: *c }", '{"a":{"x":1},"c":{"z":1},"b":{"x":1,"z":1}}'],
  ['{"<<": {"a": 1}}', '{"<<":{"a":1}}'],
])("%j", (text, json) => {
  expect(asJson(text)).toBe(json);
});

test.each([
  ["a number that JSON cannot hold", "a: 1\nb: .inf", 2],
  ["an alias that holds itself", "a: 1\nb: &b [*b]", 2],
  ["a second document", "a: 1\n---\nb: 2", 2],
  ["a legacy code page", Buffer.from("a: 1\nb: café", "latin1"), 2],
  ["nesting past the limit", "[".repeat(100) + "]".repeat(100), 1],
  ["nesting past the stack", "[".repeat(20_000) + "]".repeat(20_000), 1],
  [
    "a duplicate among many keys",
    `${Array.from({ length: 30_000 }, (_, n) => `k${n}: 1\n`).join("")}k0: 2`,
    30_001,
  ],
])("%s is an error with its line", (_, source, line) => {
  expect(read(source).errors).toMatchObject([{ line, hint: expect.any(String) }]);
});

test.each([
  ["name:\u00a0a\nsteps: []", /no-break space/],
  ["```yaml\nname: a\n```\n", /Remove the ```/],
])("what pasting left in %j is named", (text, hint) => {
  expect(read(text).errors[0].hint).toMatch(hint);
});

test("an error is placed at its key, or at the nearest parent", () => {
  const { locate } = read("steps:\n  - id: a\n    with: 1\n").document;
  const shown = (path) => formatDiagnostic("f.yaml", locate({ path, message: "is bad", hint: "Mend it." }));
  expect(shown("/steps/0/with")).toBe("f.yaml:3:5: steps[0].with is bad\n  hint: Mend it.");
  expect(shown("/steps/0/absent")).toMatch(/^f.yaml:2:5: /);
});

test("a long number keeps its digits in each of YAML's spellings", () => {
  const long = "9007199254740993";
  expect(asJson(`[+${long}, -00${long}, 0x20000000000001, 0o400000000000000001, 010, +0.5, .5, 0]`)).toBe(
    `[${long},-${long},${long},${long},10,0.5,0.5,0]`,
  );
});
