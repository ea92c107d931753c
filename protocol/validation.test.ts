import { Type } from "@sinclair/typebox";
import { expect, test } from "vitest";
import { duration, maybe, oneOf, tenant } from "./fields.ts";
import { parseJson } from "./json.ts";
import { didYouMean, expectShape, fieldErrors, suggest } from "./validation.ts";

const Shape = Type.Object(
  {
    timeout: Type.Optional(duration()),
    mode: maybe(oneOf(["fast", "careful"])),
    tenant: Type.Optional(tenant()),
    counts: maybe(Type.Array(Type.Integer())),
  },
  { additionalProperties: false },
);

test.each([
  [{ timeout: 5 }, { path: "/timeout", message: "must be a duration such as 500ms, 90s, 1h30m or 7d" }],
  [{ timout: "5s" }, { path: "/timout", message: "is not a known key", hint: 'Did you mean "timeout"?' }],
  [{ "a/b~": 1 }, { path: "/a~1b~0", hint: "Choose from: timeout, mode, tenant, counts." }],
  [{ mode: "carful" }, { message: "must be one of fast, careful, null", hint: 'Did you mean "careful"?' }],
  [{ tenant: "a b" }, { hint: "Use letters, digits, dots, dashes and underscores." }],
  [{ counts: "1" }, { message: "must be of type array or null" }],
  [{ counts: [1, 1.5] }, { path: "/counts/1", message: "must be of type integer" }],
])("explains %j", (value, error) => {
  expect(fieldErrors(Shape, value)).toMatchObject([error]);
});

test("null counts as absent, also for a choice", () => {
  expect(fieldErrors(Shape, { mode: null, counts: null })).toEqual([]);
});

test("an exact number passes as a number and keeps its digits", () => {
  const value = parseJson('{"counts":[12345678901234567890]}');
  const Amounts = Type.Object({ counts: Type.Array(Type.Number()) });
  expect(String(expectShape(Amounts, value, "INVALID_REQUEST").counts[0])).toBe("12345678901234567890");
});

test("lists at most a hundred errors, and spells out three", () => {
  const value = { counts: Array(500).fill("x") };
  expect(() => expectShape(Shape, value, "INVALID_REQUEST", "/in")).toThrow(
    /^\/in\/counts\/0 must .*\/2 must be of type integer; and 97 more\.$/,
  );
  expect(() => expectShape(Shape, 1, "INVALID_REQUEST")).toThrow("The body must be of type object.");
});

test("suggests only what is near", () => {
  expect(didYouMean("NEEDS", ["name", "needs"])).toBe('Did you mean "needs"?');
  expect(didYouMean("xy", ["if", "id"])).toBeUndefined();
  expect(suggest("a", [])).toBe("Remove it.");
});

test.each(["9007199254740993", "-1e21", "1e999", "1e-999", "1.00000000000000000001"])(
  "%s is a number, but no integer that the code could use",
  (digits) => {
    const Counts = Type.Object({ whole: maybe(Type.Integer()), any: Type.Number() });
    const value = parseJson(`{"whole": ${digits}, "any": ${digits}}`);
    expect(fieldErrors(Counts, value)).toMatchObject([{ path: "/whole" }]);
  },
);
