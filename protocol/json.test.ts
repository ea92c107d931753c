import fc from "fast-check";
import { expect, test } from "vitest";
import {
  approximate,
  asText,
  canonicalJson,
  copyJson,
  ExactNumber,
  isJsonObject,
  mapValues,
  parseJson,
  stringifyJson,
  TooDeep,
} from "./json.ts";

const quick = { seed: 1, numRuns: 300 };
const numberToken = fc.stringMatching(/^-?(0|[1-9]\d{0,24})(\.\d{1,24})?([eE][+-]?\d{1,3})?$/, {
  size: "medium",
});

/** One spelling for each decimal value, worked out with no floating point. */
function decimal(token) {
  const [, whole, fraction = "", exponent = 0] = /^(-?\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(token);
  let [digits, power] = [BigInt(whole + fraction), Number(exponent) - fraction.length];
  for (; digits !== 0n && digits % 10n === 0n; power++) digits /= 10n;
  return digits === 0n ? "0" : `${digits}e${power}`;
}

test.each([
  "9007199254740993",
  "-12345678901234567890",
  "0.1234567890123456789",
  "1e400",
  "1E-400",
  "1000000000000000000000",
])("keeps %s as it was written", (token) => {
  for (const text of [token, `[1,${token}]`, `{"a\\"":${token}}`, `["\\\\",${token}]`]) {
    expect(stringifyJson(parseJson(text))).toBe(text);
  }
});

test("no number changes its value on the way through", () => {
  const keepsValue = (token, space) => {
    expect(decimal(stringifyJson(parseJson(`[${space}${token}]`)[0]))).toBe(decimal(token));
  };
  fc.assert(fc.property(numberToken, fc.constantFrom("", " ", "\n\t"), keepsValue), quick);
});

test("agrees with JSON.parse on what a double can hold", () => {
  const agrees = (text) => void expect(parseJson(text)).toEqual(JSON.parse(text));
  fc.assert(fc.property(fc.json(), agrees), quick);
});

test("leaves digits inside strings and keys alone", () => {
  const untouched = (before, token) => {
    const key = `${before}:${token}`;
    const text = `{${JSON.stringify(key)}:[${JSON.stringify(key)},1e400]}`;
    expect(parseJson(text)).toEqual({ [key]: [key, new ExactNumber("1e400")] });
  };
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom('"', "\\", "1", ",") }), numberToken, untouched),
    quick,
  );
});

test.each(["", "{", "[012345678901234567890]", "{12345678901234567890:1}", "NaN"])("refuses %j", (text) => {
  expect(() => parseJson(text)).toThrow(SyntaxError);
});

test("refuses nesting past the limit, however far past", () => {
  const nested = (levels) => `${"[".repeat(levels)}1e400${"]".repeat(levels)}`;
  expect(() => parseJson(nested(8), 8)).not.toThrow();
  expect(() => parseJson(nested(9), 8)).toThrow(TooDeep);
  expect(() => parseJson(nested(100_000), 8)).toThrow(TooDeep);
});

test("treats a key named __proto__ as data", () => {
  const text = '{"__proto__":{"n":12345678901234567890}}';
  const value = parseJson(text);
  expect(canonicalJson(value)).toBe(text);
  expect(stringifyJson(mapValues(value, (item) => item))).toBe(text);
  expect(Object.keys(approximate(value))).toEqual(["__proto__"]);
});

test("the canonical text ignores the order of keys and nothing else", () => {
  const same = (object) => {
    const reversed = Object.fromEntries(Object.entries(object).reverse());
    expect(canonicalJson([reversed])).toBe(canonicalJson([object]));
    expect(JSON.parse(canonicalJson(object))).toEqual(JSON.parse(JSON.stringify(object)));
  };
  fc.assert(fc.property(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 })), same), quick);
  expect(canonicalJson(parseJson("9007199254740993"))).not.toBe(canonicalJson(parseJson("9007199254740992")));
});

test("approximates to finite doubles, and copies only when it must", () => {
  expect(approximate(parseJson('{"a":[-1e400,9007199254740993]}'))).toEqual({
    a: [-Number.MAX_VALUE, 2 ** 53],
  });
  const plain = { a: [1] };
  expect(approximate(plain)).toBe(plain);
});

test("an exact number is a number, not an object", () => {
  expect(isJsonObject(parseJson("1e400"))).toBe(false);
  expect([parseJson("1e400"), "a", ["a"]].map(asText)).toEqual(["1e400", "a", '["a"]']);
});

test("a user's own JSON.stringify gets the digits, and its text can be stored beside the number", () => {
  const value = parseJson('{"id":9007199254740993}');
  const text = JSON.stringify(value);
  expect(text).toBe('{"id":"9007199254740993"}');
  expect(parseJson(stringifyJson([value, text]))).toEqual([value, text]);
});

test("a text is JSON exactly when JSON.parse says so, and what is read is written the same ever after", () => {
  const unit = fc.constantFrom(
    ...'[]{}:,"\\-.e0 ',
    '"a"',
    '"__proto__"',
    "\\ud83d",
    "1e999",
    "9007199254740993",
  );
  const property = fc.property(fc.string({ unit, maxLength: 7 }), (text) => {
    try {
      JSON.parse(text);
    } catch {
      return void expect(() => parseJson(text)).toThrow(SyntaxError);
    }
    const written = stringifyJson(parseJson(text));
    expect(stringifyJson(parseJson(written))).toBe(written);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test("a copy is what the text would give, and shares nothing", () => {
  const odd = fc.anything({ withDate: true, withNullPrototype: true, withSparseArray: true, maxDepth: 3 });
  const same = (value) => void expect(copyJson(value)).toStrictEqual(parseJson(stringifyJson(value)));
  fc.assert(fc.property(odd, same), quick);
  const original = parseJson('{"list":[{"__proto__":{"a":1}},{"constructor":1},12345678901234567890]}');
  const copy = copyJson(original);
  expect(stringifyJson(copy)).toBe(stringifyJson(original));
  expect(copy.list).not.toBe(original.list);
  expect(copy.list[0]).not.toBe(original.list[0]);
});
