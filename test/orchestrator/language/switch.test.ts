import { expect, test } from "vitest";
import { serve } from "../../support/index.ts";
import { flow, set, statuses } from "./support.ts";

const pick = (cases, more = {}) => flow({ id: "pick", switch: "inputs.on", cases, ...more });

test("the matching case runs, else the default, and the output is that branch's last", async () => {
  const api = await serve();
  const workflow = pick({ a: [set("one", 1), set("two", 2)], b: [] }, { default: [set("other", 3)] });
  const run = (on) => api.runToEnd(workflow, { input: { on } });
  const matched = await run("a");
  expect(matched.output).toBe(2);
  expect(Object.keys(statuses(matched))).toEqual(["pick", "pick.a.one", "pick.a.two"]);
  expect(await run("z")).toMatchObject({
    output: 3,
    steps: [{}, { id: "pick.default.other", parent: "pick" }],
  });
  expect(await run("b"), "an empty case still matches").toMatchObject({ status: "completed", output: null });
});

test("with no match and no default it completes with null; a value that cannot be computed fails it", async () => {
  const api = await serve();
  for (const workflow of [pick({ a: [set("one", 1)] }), pick({}), pick({}, { default: [] })]) {
    expect(await api.runToEnd(workflow, { input: { on: "z" } })).toMatchObject({
      output: null,
      steps: [{ status: "completed" }],
    });
  }
  expect((await api.runToEnd(pick({}))).error).toMatchObject({ code: "EXPRESSION_FAILED", stepId: "pick" });
});

test("a value of any type is matched as text", async () => {
  const api = await serve();
  const cases = [
    ["true", true],
    ["0", 0],
    ["1.5", 1.5],
    ["-1", -1],
    ["null", null],
    ['""', ""],
    ["default", "default"],
    ["a.b/c d", "a.b/c d"],
    ["__proto__", "__proto__"],
    ["é", "é"],
    ['"[1]"', [1]],
  ];
  const lines = cases.map(([key], n) => `      ${key}: [{ id: hit, set: ${n} }]\n`).join("");
  const file = `name: flow\nsteps:\n  - id: pick\n    switch: inputs.on\n    default: [{ id: hit, set: none }]\n    cases:\n${lines}`;
  for (const [n, [key, on]] of cases.entries())
    expect.soft((await api.runToEnd(file, { input: { on } })).output, key).toBe(n);
  expect((await api.runToEnd(file, { input: { on: "constructor" } })).output).toBe("none");
});
