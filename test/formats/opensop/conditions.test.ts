import { expressionLanguage } from "@waybill/runtime";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Notes, Untranslatable } from "../../../services/orchestrator/definitions/importers/importer.ts";
import { strictConditionOf } from "../../../services/orchestrator/definitions/importers/opensop/conditions/translate.ts";

const compile = expressionLanguage(["inputs", "steps", "env", "execution"]);
const scope = {
  notes: new Notes(),
  home: { allowsEnv: () => true },
  earlier: new Map(),
  process: { name: "p", version: "1" },
};
const translate = (source) => compile(strictConditionOf(source, "", scope).text);
const holds = (source, inputs = {}) => translate(source).evaluate({ inputs });

const scalar = fc.constantFrom(null, true, false, 0, 1, -2, 2.5, "", "1", "a", "b", "it's \"${{\\");
const NAMES = ["a", "b-c", "in"];
const truthy = (value) => value !== null && value !== false;
const ordered = (test) => (a, b) =>
  typeof a === typeof b && ["number", "string"].includes(typeof a) && test(a, b);
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const COMPARE = {
  "==": same,
  "!=": (a, b) => !same(a, b),
  "<": ordered((a, b) => a < b),
  "<=": ordered((a, b) => a <= b),
  ">": ordered((a, b) => a > b),
  ">=": ordered((a, b) => a >= b),
};

/** Each is its text, how tightly it binds, and what it comes to. Parentheses go only where they must. */
const within = ({ text, level }, least) => (level < least ? `(${text})` : text);
const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      scalar.map((value) => ({ text: JSON.stringify(value), level: 4, of: () => value })),
      fc
        .constantFrom(...NAMES)
        .map((name) => ({ text: `process.inputs.${name}`, level: 4, of: (inputs) => inputs[name] ?? null })),
    ),
    tie("condition").map((a) => ({
      text: `!${within(a, 2)}`,
      level: 2,
      of: (inputs) => !truthy(a.of(inputs)),
    })),
    fc
      .tuple(tie("condition"), fc.constantFrom(...Object.keys(COMPARE)), tie("condition"))
      .map(([a, operator, b]) => ({
        text: `${within(a, 4)}${operator}${within(b, 4)}`,
        level: 3,
        of: (inputs) => COMPARE[operator](a.of(inputs), b.of(inputs)),
      })),
    fc.tuple(tie("condition"), fc.constantFrom(0, 1), tie("condition")).map(([a, level, b]) => ({
      text: `${within(a, level)} ${["||", "&&"][level]} ${within(b, level)}`,
      level,
      of: (inputs) => [a, b][level ? "every" : "some"]((side) => truthy(side.of(inputs))),
    })),
  ),
}));

test("any condition means what OpenSOP's rules say, for any inputs", () => {
  const inputs = fc.dictionary(
    fc.constantFrom(...NAMES),
    fc.oneof(scalar, fc.constantFrom([], [1], { a: 1 })),
    { noNullPrototype: true },
  );
  fc.assert(
    fc.property(condition, inputs, ({ text, of }, given) => {
      expect(holds(text, given), text).toBe(truthy(of(given)));
    }),
    { seed: 8, numRuns: 1500 },
  );
});

test("any text is a condition, or is refused as one", () => {
  const words = fc.constantFrom(
    ..."( ) ! && || == < = & ' \" \\ 1 -1.5 a env.A nil . [ [*] [0] ` #{ ${{".split(" "),
    " ",
  );
  fc.assert(
    fc.property(fc.array(words, { maxLength: 8 }), (parts) => {
      try {
        expect(translate(parts.join("")).evaluate({ env: {} })).toBeTypeOf("boolean");
      } catch (error) {
        if (!(error instanceof Untranslatable)) throw error;
      }
    }),
    { seed: 8, numRuns: 2000 },
  );
});

test("nothing is coerced, and only false and null are false", () => {
  for (const source of [
    "0",
    "''",
    "nil == null",
    "!1 == 2",
    "'1' != 1",
    "1 == 1.0",
    "!(nil < 1)",
    "true || false && false",
  ])
    expect(holds(source), source).toBe(true);
});

test.each(["system('ls')", "`ls`", "1 +", "1 < 2 < 3", "(true", "", "!".repeat(5000), "(".repeat(100_000)])(
  "case %# is refused",
  (source) => {
    expect(() => translate(source)).toThrow(/is not a valid condition/);
  },
);
