import { expressionLanguage } from "@waybill/runtime";
import { expect, test } from "vitest";
import { serve } from "../support/index.ts";

test("a step's output is made from its result, before anything else sees it", async () => {
  const api = await serve();
  const execution = await api.runToEnd(`
name: shaped
steps:
  - id: echo
    action: core.echo
    with: { a: 1 }
    output: { b: "\${{ result.a + attempt.input.a }}", timed: "\${{ attempt.durationMs >= 0 }}" }
    outputSchema: { required: [b] }
  - id: each
    forEach: [1, 2]
    steps: [{ id: inner, set: "\${{ item }}", output: "\${{ result * 10 + index }}" }]
    output: \${{ [result.sum(), steps.inner.output] }}
  - id: broken
    set: {}
    output: \${{ result.missing }}
    onFailure: { fallback: [{ id: spare, set: "\${{ error.code }}" }] }
outputs: \${{ [context, steps.each.output, steps.broken.output] }}
`);
  expect(execution.output).toEqual([{ b: 2, timed: true }, [31, 21], "EXPRESSION_FAILED"]);

  const { body } = await api.post("/api/v1/workflows", {
    name: "x",
    steps: [{ id: "a", set: "${{ result }}" }],
  });
  expect(body.errors).toMatchObject([{ hint: "It exists only in a step's output." }]);
});

const evaluate = (source) => expressionLanguage(["n"])(source).evaluate({ n: [3, 1.5, 2] });

test.each([
  ["[n.sum(), n.min(), n.max(), [].max(), ['b', 'a'].min()]", [6.5, 1.5, 3, null, "a"]],
  ["[n.sort(), n.reverse(), n.slice(1, 9), n.slice(-1, 3)]", [[1.5, 2, 3], [2, 1.5, 3], [1.5, 2], [2]]],
  ["[[2, 'a'], [1, 'b']].sort().map(pair, pair[1])", ["b", "a"]],
  [
    "[text(n), text(null), text('a'), textIfScalar(1), textIfScalar([1])]",
    ["[3,1.5,2]", "null", "a", "1", [1]],
  ],
  ["[statusText(404), statusText(299)]", ["Not Found", ""]],
  ["canonicalHeaders({'set-cookie': ['a', 'b'], 'ETAG': 'c'})", { "Set-Cookie": "a, b", Etag: "c" }],
])("%s", (source, result) => expect(evaluate(source)).toEqual(result));

test("list functions refuse what they cannot add or order", () => {
  expect(() => evaluate("[1, 'a'].sum()")).toThrow("a is not a number");
  expect(() => evaluate("[1, 'a'].sort()")).toThrow("only numbers, or only strings");
});
