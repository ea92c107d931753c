import { ExactNumber } from "@waybill/protocol";
import { readDocument, writeDocument } from "@waybill/runtime";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseGoDuration } from "../../services/orchestrator/definitions/importers/opcode/durations.ts";
import { parsePath } from "../../services/orchestrator/definitions/importers/opcode/placeholders.ts";
import { act, file, of, parse, value } from "./support.ts";

const seeded = { seed: 8, numRuns: 300 };

/** Loads a workflow of one step, and computes that step's value or input. */
function computed(step, inputs) {
  const { compiled, check } = parse(file([step]));
  expect(check({}).errors).toEqual([]);
  const { work } = compiled.graph.main.nodes[0];
  return (work.value ?? work.input).evaluate({ inputs, context: {}, execution: { id: "run-1" } });
}
const expr = (source, inputs = {}) => computed(value("it", source), inputs).result;
const faults = (step) => parse(file([step])).check({}).errors;
const nonsense = (...words) =>
  fc.array(fc.constantFrom(...words), { maxLength: 12 }).map((parts) => parts.join(""));

describe("Go durations", () => {
  test.each(
    Object.entries({
      0: 0,
      "1h30m": 5_400_000,
      ".5s": 500,
      "1.s": 1000,
      "+2m": 120_000,
      "-1s": 0,
      "10µs": 1,
    }),
  )("%s is %d ms", (text, ms) => expect(parseGoDuration(text)).toBe(ms));

  test.each(["", "5", "1d", "s", "1 s", "1s ", ".s", "1S", "--1s", "1e3s", "9999999h"])(
    "%j is none",
    (text) => expect(parseGoDuration(text)).toBeUndefined(),
  );

  test("parts add up, in any order", () => {
    const units = { ns: 1e-6, us: 1e-3, ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
    const part = fc.tuple(fc.integer({ min: 1, max: 4000 }), fc.constantFrom(...Object.keys(units)));
    fc.assert(
      fc.property(fc.array(part, { minLength: 1, maxLength: 5 }), (parts) => {
        const total = parts.reduce((sum, [quarters, unit]) => sum + (quarters / 4) * units[unit], 0);
        const text = parts.map(([quarters, unit]) => `${quarters / 4}${unit}`).join("");
        expect(parseGoDuration(text)).toBe(Math.max(1, Math.round(total)));
      }),
      seeded,
    );
  });
});

describe("placeholders", () => {
  const echo = (params, inputs) => computed(act("it", "core.echo", params), inputs);
  const asText = (item) => (typeof item === "string" ? item : JSON.stringify(item));
  const data = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom('"\n\\', "${{secrets.KEY}}"));

  test("a lone one gives text, unless it is an object or a list", () =>
    fc.assert(
      fc.property(data, (item) => {
        const passes = typeof item === "object" && item !== null;
        expect(asText(echo({ x: "${{ inputs.a-b[0] }}" }, { "a-b": [item] }).x)).toBe(asText(item));
        expect(typeof echo({ x: "${{inputs.a}}" }, { a: item }).x).toBe(passes ? "object" : "string");
      }),
      { ...seeded, numRuns: 100 },
    ));

  test("the text around them is kept, and what they give is never read again", () => {
    const around = nonsense("\n", "$", "}}", "'", '"', "\\", "é", " ", "{ ");
    fc.assert(
      fc.property(around, data, around, (before, item, behind) => {
        fc.pre(before + behind !== "");
        expect(echo({ x: `${before}\${{inputs.a}}${behind}` }, { a: item }).x).toBe(
          before + asText(item) + behind,
        );
      }),
      { ...seeded, examples: [["", 1, "\n"]] },
    );
  });

  test("a path is read back as it was written", () => {
    const key = fc.oneof(fc.nat(99), fc.stringMatching(/^[\w-]{1,8}$/));
    fc.assert(
      fc.property(fc.array(fc.tuple(key, fc.boolean())), (keys) => {
        const parts = keys.map(([k, dotted]) =>
          typeof k === "number" ? `[${k}]` : dotted ? `.${k}` : `['${k}']`,
        );
        expect(parsePath(`inputs${parts.join("")}`)).toEqual({ root: "inputs", keys: keys.map(([k]) => k) });
      }),
      seeded,
    );
  });

  test("any text loads or is refused at its parameter, and always loads as data to inject", () =>
    fc.assert(
      fc.property(
        nonsense("${{", "}}", "inputs", "steps", "loop", "secrets", ".", "[", "]", "'", "0", " ", "it"),
        (text) => {
          for (const { path } of faults(act("it", "core.echo", { x: text })))
            expect(path).toBe("/definition/steps/0/params/x");
          expect(faults(of("reasoning")("it", { data_inject: { x: text } }))).toEqual([]);
        },
      ),
      seeded,
    ));
});

/** Expressions with their values, written with no more parentheses than the precedences need. */
function expressions(words) {
  const wrap = ({ text, level }, least) => (level < least ? `(${text})` : text);
  const joined = (left, right, operators) =>
    fc.tuple(left, fc.constantFrom(...operators), right).map(([a, [sign, level, apply], b]) => ({
      text: `${wrap(a, level === 3 ? 4 : level)} ${sign} ${wrap(b, level + 1)}`,
      level,
      value: apply(a.value, b.value),
    }));
  const atoms = [
    ["inputs.n", 7],
    ["inputs.half", 0.5],
    ["2.0", 2],
    ["3.5", 3.5],
  ];
  const depth = { maxDepth: 3, depthIdentifier: "expression" };
  const { number, truth } = fc.letrec((tie) => ({
    number: fc.oneof(
      depth,
      fc.constantFrom(...atoms).map(([text, value]) => ({ text, level: 9, value })),
      joined(tie("number"), tie("number"), [
        ["+", 4, (a, b) => a + b],
        ["-", 4, (a, b) => a - b],
        ["*", 5, (a, b) => a * b],
      ]),
      tie("number").map((a) => ({ text: `-${wrap(a, 9)}`, level: 8, value: -a.value })),
      fc.tuple(tie("truth"), tie("number"), tie("number")).map(([test, a, b]) => ({
        text: `${wrap(test, 1)} ? ${wrap(a, 1)} : ${b.text}`,
        level: 0,
        value: test.value ? a.value : b.value,
      })),
    ),
    truth: fc.oneof(
      depth,
      fc.boolean().map((value) => ({ text: String(value), level: 9, value })),
      joined(tie("number"), tie("number"), [
        ["<", 3, (a, b) => a < b],
        ["==", 3, (a, b) => a === b],
      ]),
      joined(tie("truth"), tie("truth"), [
        [words.and, 2, (a, b) => a && b],
        [words.or, 1, (a, b) => a || b],
      ]),
      tie("truth").map((a) => ({ text: words.not + wrap(a, 9), level: 8, value: !a.value })),
    ),
  }));
  return fc.oneof(number, truth);
}
const NUMBERS = { n: 7, half: 0.5 };

describe("expr-lang", () => {
  const inputs = {
    ...NUMBERS,
    min: 2,
    none: null,
    word: " Hi ",
    tags: ["b", "a"],
    rows: [
      { k: "x", n: 3, on: true },
      { k: "y", n: 1, on: false },
      { k: "z", n: 2, on: true },
    ],
  };

  test.each([
    ["filter(inputs.rows, {.n >= inputs.min}) | map(.k)", ["x", "z"]],
    ["[count(rows, .on), len(rows), sum(rows, {.n}), count([true, false])]", [2, 3, 6, 1]],
    ["[min(map(rows, #.n)), max(1, n, 3), max(4), mean([1, 2]), sum([])]", [1, 7, 4, 1.5, 0]],
    [
      "[any(rows, .n > 2), all(rows, .on), none(rows, .n > 9), one(rows, not .on)]",
      [true, false, true, true],
    ],
    ["map(rows, count(rows, .n > 1) + #.n)", [5, 3, 4]],
    ["let a = n + 1; let b = a * 2; {total: b, 'a b': [a]}", { total: 16, "a b": [8] }],
    ["rows | map({id: .k}) | first()", { id: "x" }],
    [
      "[missing ?? 'x', none?.a?.b ?? 0, n ?? 0, rows[9], rows[-1].k, rows[n - 7].k]",
      ["x", 0, 7, null, "z", "x"],
    ],
    ["[7 / 2, n % 4, 1 + 2 * 3, 1_000 + 0x10, 1 < n < 5]", [3.5, 3, 7, 1016, false]],
    [
      "['a' in tags, 'c' not in tags, 'k' in rows[0], n in [7], len(tags) == nil]",
      [true, true, true, true, false],
    ],
    ["[word contains 'H', word not startsWith 'H', trim(word) matches `^\\w+$`]", [true, true, true]],
    ["upper(trim(word)) + lower('A\\'\\n') + string(n) + replace('a-b', '-', '+')", "HIa'\n7a+b"],
    [
      "[sort(tags), sortBy(rows, .n, 'desc')[0].k, tags[1:], take(tags, 1), last(tags)]",
      [["a", "b"], "x", ["a"], ["b"], "a"],
    ],
    [
      "[find(rows, .n == 1).k, keys({a: 1}), values({a: 1}), join(concat(tags, ['c']), '')]",
      ["y", ["a"], [1], "bac"],
    ],
    [
      "[abs(-2), floor(-1.5), ceil(1.2), round(2.5), round(-2.5), int('4'), float(1)]",
      [2, -2, 2, 3, -3, 4, 1],
    ],
    ["n > 5 ? 'high' : nil // a comment", "high"],
    [
      "[workflow_id, workflow.run_id, step_id, agent_id, data, context]",
      ["run-1", "run-1", "it", "", null, {}],
    ],
    ["${{inputs.n}} > 5 && '${{inputs.n}}!' == '7!'", true],
  ])("%s", (source, result) => expect(expr(source, inputs)).toEqual(result));

  test.each([
    ["groupBy(rows, .k)", "uses groupBy(), which is not supported"],
    ["rows | reduce(#acc + #, 0)", "uses #acc"],
    ["2 ** 3", "uses the operator **"],
    ["1..3", "uses the operator .."],
    ["date.Year()", "uses the method Year()"],
    ["trim('a', 'b')", "uses trim() with 2 arguments"],
    ["if true { 1 } else { 2 }", "uses if"],
    ["len(", "expected a value, but found the end"],
    [".k", "only be used in a predicate"],
    ["(".repeat(5000), "more than 1000 tokens"],
  ])("refuses form %#", (source, message) =>
    expect(faults(value("it", source))).toMatchObject([
      { path: "/definition/steps/0/params/expression", message: expect.stringContaining(message) },
    ]),
  );

  test("operators bind as they do there", () =>
    fc.assert(
      fc.property(expressions({ and: "and", or: "||", not: "not " }), ({ text, value }) => {
        expect(expr(text, NUMBERS) === value).toBe(true);
      }),
      seeded,
    ));

  test("any text loads or is refused at the expression", () => {
    const text = nonsense(
      "a",
      "1",
      "'s'",
      "(",
      ")",
      "[",
      "]",
      "{",
      "}",
      ".",
      "#",
      "?",
      ":",
      "|",
      " not ",
      "+",
      ",",
      "map(",
      "??",
    );
    fc.assert(
      fc.property(text, (source) => {
        for (const { path } of faults(value("it", source)))
          expect(path).toBe("/definition/steps/0/params/expression");
      }),
      seeded,
    );
  });
});

test("CEL keeps its meaning when its variables are rewritten", () =>
  fc.assert(
    fc.property(expressions({ and: "&&", or: "||", not: "!" }), ({ text, value }) => {
      expect(computed(of("condition")("it", { expression: text }), NUMBERS) === value).toBe(true);
    }),
    seeded,
  ));

test("the YAML that convert prints reads back as the same value", () => {
  const awkward = {
    "<<": { a: "1.0" },
    big: new ExactNumber("9007199254740993"),
    text: " a\n\n",
    no: "null",
  };
  fc.assert(
    fc.property(fc.jsonValue({ maxDepth: 3 }), (made) => {
      const { document } = readDocument(writeDocument({ made, awkward }), { maxBytes: 1e6, maxDepth: 64 });
      expect(document.value).toEqual({ made, awkward });
    }),
    seeded,
  );
});

test("a workflow_id of any shape is only warned of", () => {
  const read = act("it", "workflow.context", { action: "read", workflow_id: { toString: 1 } });
  expect(parse(file([read])).check({})).toMatchObject({
    errors: [],
    warnings: [{ path: "/definition/steps/0/params/workflow_id" }],
  });
});
