import { parseJson, stringifyJson } from "@waybill/protocol";
import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble, slotsOf, textOf } from "./schema.ts";

const slots = slotsOf({
  required: ["sure"],
  properties: {
    sure: { type: "boolean" },
    maybe: { type: "boolean" },
    size: { enum: ["1", 1], default: 1 },
    "a/b": { type: ["integer", "null"] },
    tags: { type: "array", items: { type: "string" } },
    to: { required: ["city"], properties: { city: { type: "string" } } },
  },
});
const entered = (typed, base = "{}") => stringifyJson(assemble(slots, parseJson(base), typed));

test("an untouched form gives its defaults and its unticked boxes, and nothing else", () => {
  expect(entered({})).toBe('{"sure":false,"size":1}');
});

test("what is typed takes the schema's type, with every digit", () => {
  const typed = { "/size": '"1"', "/a~1b": "9007199254740993", "/tags": "x\n2\n", "/to/city": "12" };
  expect(entered(typed)).toBe(
    '{"sure":false,"size":"1","a/b":9007199254740993,"tags":["x","2"],"to":{"city":"12"}}',
  );
});

test("emptying a field removes it, and an object that it leaves empty, but keeps what has no field", () => {
  expect(entered({ "/to/city": "" }, '{"sure":true,"size":1,"to":{"city":"x"},"extra":1}')).toBe(
    '{"sure":true,"size":1,"extra":1}',
  );
});

test("any schema, however broken, gives a form that can be drawn and read", () => {
  const key = fc.constantFrom("properties", "type", "enum", "default", "required", "items", "__proto__");
  const schemas = fc.object({
    key,
    values: [fc.constantFrom("string", "array", "boolean", null, 1)],
    maxDepth: 5,
  });
  const check = (properties) => {
    const drawn = slotsOf({ properties });
    const typed = Object.fromEntries(drawn.map((slot) => [slot.pointer, textOf(slot, {})]));
    expect(Object.getPrototypeOf(assemble(drawn, {}, typed))).toBe(Object.prototype);
  };
  fc.assert(fc.property(schemas, check), { seed: 1, numRuns: 200 });
});
