import { parseJson, stringifyJson } from "@waybill/protocol";
import fc from "fast-check";
import { expect, test } from "vitest";
import { BadExpression, expressionLanguage } from "./expression.ts";

const RUNS = { seed: 1, numRuns: 200 };
const compile = expressionLanguage(["x"]);
const evaluate = (source, x) => compile(source).evaluate({ x });

test.each([
  ["x + 1", "41", "42"],
  ["x / 2", "7", "3.5"],
  ["x % 2 == 1", "7", "true"],
  ["1 != x", "1", "false"],
  ["x in [1, 2]", "2", "true"],
  ["2 in x", "[1,2]", "true"],
  ["x == [1, 2]", "[1,2]", "true"],
  ["x.list[x.at]", '{"list":["a","b"],"at":1}', '"b"'],
  ["size(x.list) - x.at", '{"list":["a","b"],"at":1}', "1"],
  ["x.map(n, n * 2)", "[1,2]", "[2,4]"],
  ["x + [3]", "[1,2]", "[1,2,3]"],
  ["x + ['a']", "[1]", '[1,"a"]'],
  ["string(x)", "1234567", '"1234567"'],
  ["x > 1 ? x : 0", "2", "2"],
  ["x > 1 ? x + 1 : 0", "2", "3"],
  ["x.?a.orValue(0) + 1", '{"a":1}', "2"],
  ["x", "0.1234567890123456789012", "0.1234567890123456789012"],
  ["[x]", "9007199254740993", "[9007199254740993]"],
  ["x + 1", "9007199254740993", "9007199254740994"],
  ["string(x)", "9007199254740993", '"9007199254740993"'],
  ["x == 9007199254740992", "9007199254740993", "false"],
  ["x.a == x.b", '{"a":9007199254740993,"b":9007199254740992}', "false"],
  ["[x][0]", '{"__proto__":{"a":1},"constructor":2}', '{"__proto__":{"a":1},"constructor":2}'],
  ["x.constructor + 1", '{"constructor":2}', "3"],
  ["x.__proto__.a + 1", '{"__proto__":{"a":1}}', "2"],
  ["has(x.constructor) || has(x.__proto__) || 'toString' in x || has(x.a)", "{}", "false"],
  ["{'__proto__': x}", '{"a":1}', '{"__proto__":{"a":1}}'],
  ["{'constructor': x}.constructor", "1", "1"],
  ["{x: 1, 'b': {}}", '"prototype"', '{"prototype":1,"b":{}}'],
  ["{1: x}[1]", "2", "2"],
  ["x.matches('(?i)^AB+$')", '"abb"', "true"],
])("%s with x = %s", (source, x, expected) => {
  expect(stringifyJson(evaluate(source, parseJson(x)))).toBe(expected);
});

test("JSON numbers mix with integer literals as they do in JavaScript", () => {
  const property = fc.property(fc.integer(), fc.integer({ min: 1, max: 1000 }), (x, k) => {
    const results = evaluate(`[x + ${k}, ${k} - x, x * ${k}, x / ${k}, x % ${k}, x < ${k}, x == ${k}]`, x);
    expect(results).toEqual([x + k, k - x, x * k, x / k, x % k, x < k, x === k]);
  });
  fc.assert(property, RUNS);
});

test("any JSON passes through an expression unchanged", () => {
  const property = fc.property(fc.jsonValue(), (x) => {
    expect(stringifyJson(evaluate("[x][0]", x))).toBe(JSON.stringify(x));
  });
  fc.assert(property, RUNS);
});

test.each(["x.constructor", "x.__proto__", "x.missing", "1.0 / 0.0", "x.?a"])("%s fails", (source) => {
  expect(() => evaluate(source, {})).toThrow(/^Cannot evaluate/);
});

test("cost is bounded, also where an operator would swallow the error", () => {
  const x = Array.from({ length: 3000 }, (_, n) => n);
  expect(() => evaluate("size(x.map(a, x + x)) > 0 || true", x)).toThrow(/limit of 5000000/);
  expect(evaluate("size(x.map(a, a))", x)).toBe(3000);
});

test("patterns are RE2: no backtracking and no backreferences", () => {
  expect(evaluate("x.matches('^(a+)+$')", `${"a".repeat(5000)}!`)).toBe(false);
  expect(() => evaluate("x.matches(r'(a)\\1')", "aa")).toThrow(/^Cannot evaluate/);
});

test("an expression knows what it reads, and an unknown variable is refused at once", () => {
  expect(compile("x.a['b'].map(x, x.c)").references).toEqual([["x", "a", "b"]]);
  expect(() => compile("y + 1")).toThrow(BadExpression);
});
