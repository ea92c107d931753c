import { FailureError, stringifyJson } from "@waybill/protocol";
import fc from "fast-check";
import { expect, test } from "vitest";
import { BadExpression, expressionLanguage } from "./expression.ts";
import { compileTemplate } from "./template.ts";

const compile = expressionLanguage(["a"]);
const scope = { a: { list: [1, "x", null], text: "\ud83d\0", big: 1e308 } };

const VALUES = `a a.list a.text a.big a.none a.__proto__ a.constructor 0 -1 0.0 1u 9223372036854775807 1e308
  null true '' '(' '\\u0000' b'\\xff' [] {} {1:2} {'__proto__':1} duration('1h') timestamp('9999-12-31T23:59:59Z')`;
const OPERATORS = "+ - * / % == < && || in";
const FUNCTIONS = "int uint double string bytes bool size type has timestamp duration dyn";
const METHODS = "matches split join contains substring indexOf getHours";
const oneOf = (words) => fc.constantFrom(...words.split(/\s+/));
const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
    .map((all) => all.join(""));

const { source } = fc.letrec((tie) => ({
  source: fc.oneof(
    { maxDepth: 2 },
    oneOf(VALUES),
    joined("(", tie("source"), " ", oneOf(OPERATORS), " ", tie("source"), ")"),
    joined(oneOf(FUNCTIONS), "(", tie("source"), ")"),
    joined(tie("source"), ".", oneOf(METHODS), "(", tie("source"), ")"),
    joined(tie("source"), "[", tie("source"), "]"),
    joined(tie("source"), ".map(x, ", tie("source"), ")"),
  ),
}));

/** The only two ways to fail: refused when it is read, or a step's failure when it is run. */
function givesJsonOrFails(run) {
  let value = null;
  try {
    value = run();
  } catch (error) {
    if (!(error instanceof BadExpression || error instanceof FailureError)) throw error;
  }
  expect(stringifyJson(value)).toBeTypeOf("string");
}

test("any expression is refused, fails its step, or gives JSON", () => {
  const property = fc.property(source, (text) => givesJsonOrFails(() => compile(text).evaluate(scope)));
  fc.assert(property, { seed: 1, numRuns: 2000, examples: [["(".repeat(5000)], [`${"-".repeat(5000)}1`]] });
});

test("so does any text, as a template", () => {
  const unit = fc.constantFrom(
    "${{",
    "}}",
    ...`{}()[]'"\\.?: \n\0`,
    "a",
    "a.list",
    "'''",
    "r'",
    "//",
    "\ud83d",
  );
  const refuse = (error) => {
    throw error;
  };
  const property = fc.property(fc.string({ unit, maxLength: 8 }), fc.boolean(), (text, wrapped) =>
    givesJsonOrFails(() => compileTemplate(wrapped ? `\${{${text}}}` : text, "", { compile, refuse })(scope)),
  );
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
