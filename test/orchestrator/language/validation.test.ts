import { expect, test } from "vitest";
import { serve } from "../../support/index.ts";

const register = async (api, file) => (await api.post("/api/v1/workflows", file)).body;
const CHILD = {
  name: "child",
  inputs: { type: "object", required: ["n"], properties: { n: { type: "number" } } },
  steps: [{ id: "a", set: 1 }],
};
const BODY = "steps: [{ id: x, set: 1 }]";

/** The keys of a step, the text that the error must point into, and what it must say. */
const FAULTS = [
  ["action: core.ecko", "action: core.ecko", /not a known action.*core\.echo/],
  ["workflow: chilt", "workflow: chilt", /not a known workflow.*child/],
  ["workflow: child, with: { n: 1 }, version: 9", "workflow: child", /no version 9/],
  ["workflow: child, with: { n: one }", "n: one", /number/],
  ["workflow: child, with: {}", "with: {}", /required/],
  ["action: core.sleep, with: { ms: soon }", "ms: soon", /integer|number/],
  ['action: http.get, with: { url: "${{ inputs.u }}", haeders: {} }', "haeders: {}", /headers/],
  ["set: 1, compensate: { action: core.ecko }", "action: core.ecko", /not a known action/],
  ['set: "${{ steps.frist.output }}"', 'set: "$', /not a step.*first/],
  ['set: "${{ steps.first.ouput }}"', 'set: "$', /output/],
  ['set: "${{ steps.last.output }}"', 'set: "$', /cannot have run/],
  [`forEach: steps.x.output, ${BODY}`, "forEach: steps", /cannot have run/],
  ["set: 1, if: 1 +", "if: 1 +", /not a valid expression/],
  ["set: 1, if: input.go", "if: input.go", /inputs/],
  ['set: "${{ item }}"', 'set: "$', /only in the steps of a forEach/],
  ['while: true, steps: [{ id: x, set: "${{ item }}" }]', 'set: "$', /forEach/],
  ['set: "${{ index }}"', 'set: "$', /a loop/],
  ['set: "${{ error }}"', 'set: "$', /fallback/],
  ["set: 1, concurrency: 2", "concurrency: 2", /only to a step with forEach/],
  ["sleep: 1s, with: 1", "with: 1", /action or workflow/],
  ["set: 1, onUncertain: escalate", "onUncertain: escalate", /minConfidence/],
  [
    "forEach: [], steps: [{ id: poll, set: 1, onSuccess: { goto: pol } }]",
    "goto: pol",
    /not a step of this list.*poll/,
  ],
  ["forEach: [], steps: [{ id: x, set: 1, onFailure: { gotoo: last } }]", "gotoo: last", /goto/],
  ["forEach: [], steps: [{ id: x, set: 1, onSuccess: { fallback: [] } }]", "fallback: []", /not a known key/],
  [
    "forEach: [], steps: [{ id: x, set: 1, onSuccess: { goto: last } }]",
    "goto: last",
    /not a step of this list/,
  ],
  [
    "forEach: [], steps: [{ id: x, set: 1, needs: [], onSuccess: { goto: x } }]",
    "goto: x",
    /list that has needs/,
  ],
  [
    "forEach: [], steps: [{ id: x, set: 1, needs: [y] }, { id: y, set: 1 }]",
    "needs: [y]",
    /x needs y needs x/,
  ],
  ["forEach: [], steps: [{ id: x, set: 1, needs: [first] }]", "needs: [first]", /not a step of this list/],
  ["set: 1, outputSchema: { typ: object }", "outputSchema: {", /not a valid JSON Schema/],
  ["signal: a b", "signal: a b", /cannot name a signal/],
  ["workflow: child, with: { n: 1 }, delay: soon", "delay: soon", /duration or a time/],
  ["switch: 1", "{ id", /required with switch/],
  ["while: true", "{ id", /required with while/],
  [`forEach: [], concurrency: 0, ${BODY}`, "concurrency: 0", /1/],
  [`until: true, maxIterations: 0, ${BODY}`, "maxIterations: 0", /1/],
  ["set: 1, timeout: 0s", "timeout: 0s", /above zero/],
  ["set: 1, retry: { max: -1 }", "max: -1", /0/],
  ["set: 1, minConfidence: 2, onUncertain: escalate", "minConfidence: 2", /1/],
  ["set: 1, onFailure: ignor", "onFailure: ignor", /ignore/],
  ["sleep: 5", "sleep: 5", /unit/],
];

const fileOf = (lines) =>
  `name: flow\nsteps:\n  - { id: first, set: 1 }\n${lines.join("\n")}\n  - { id: last, set: 1 }\n`;

test("every error is reported in one pass, each with its line, column and hint", async () => {
  const api = await serve();
  await api.register(CHILD);
  const lines = FAULTS.map(([keys], n) => `  - { id: s${n}, ${keys} }`);
  const { code, errors } = await register(api, fileOf(lines));
  expect(code).toBe("INVALID_WORKFLOW");
  for (const [n, [keys, culprit, said]] of FAULTS.entries()) {
    const found = errors.filter(({ line }) => line === n + 4);
    expect.soft(found, keys).toMatchObject([{ hint: expect.stringMatching(/\w/) }]);
    expect.soft(`${found[0]?.message} ${found[0]?.hint}`, keys).toMatch(said);
    const offset = found[0]?.column - 1 - lines[n].indexOf(culprit);
    expect.soft(offset >= 0 && offset < culprit.length, `${keys}: column ${found[0]?.column}`).toBe(true);
  }
  expect(errors).toHaveLength(FAULTS.length);
  expect((await api.get("/api/v1/workflows/flow")).status).toBe(404);
});

test("a list or a map that must hold steps cannot be empty or of another shape", async () => {
  const api = await serve();
  for (const keys of [
    "parallel: {}",
    "race: { a: [] }",
    "parallel: { a.b: [{ id: x, set: 1 }] }",
    "forEach: [1], steps: []",
    "switch: 1, cases: { a: null }",
    "set: 1, onFailure: { fallback: [] }",
    "set: 1, onFailure: {}",
    "set: 1, compensate: {}",
  ]) {
    const { errors } = await register(api, fileOf([`  - { id: a, ${keys} }`]));
    expect.soft(errors, keys).toMatchObject([{ line: 4, hint: expect.any(String) }]);
  }
});

test("top-level keys are checked with the rest", async () => {
  const api = await serve();
  const { errors } = await register(
    api,
    `name: flow
onTimeout: pause
concurrency: { limit: 0 }
steps: [{ id: a, set: 1 }]
outputs: \${{ steps.tell.output }}
onFailure:
  - { id: tell, set: 1, onSuccess: complete }
  - { id: undo, set: 1, compensate: { action: core.echo } }
`,
  );
  expect(errors.map(({ line }) => line)).toEqual([2, 3, 5, 7, 8]);
});

test("reading a step that may not have ended is a warning, and a placeholder is not held to a schema", async () => {
  const api = await serve();
  const { version, warnings } = await register(
    api,
    fileOf(['  - { id: a, needs: [], action: core.sleep, with: { ms: "${{ steps.first.output }}" } }']),
  );
  expect(version).toBe("1");
  expect(warnings).toMatchObject([{ line: 4, message: expect.stringMatching(/may not have ended/) }]);
});

test("a later step can be read only where a jump leads back", async () => {
  const api = await serve();
  const jumping = (goto) =>
    register(
      api,
      fileOf([
        '  - { id: a, set: "${{ steps.b.output }}" }',
        `  - { id: b, set: 1, onFailure: { goto: ${goto} } }`,
      ]),
    );
  expect(await jumping("a")).toEqual({ name: "flow", version: "1" });
  expect((await jumping("last")).errors).toMatchObject([
    { message: expect.stringMatching(/cannot have run/) },
  ]);
});
