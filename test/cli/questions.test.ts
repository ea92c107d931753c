import { expect, test } from "vitest";
import { waybill } from "../support/index.ts";
import { folderWith, oneStep } from "./support.ts";

const run = (files, stdin) => waybill(["run", "f.yaml", "--json"], { cwd: folderWith(files), stdin });

test("run takes a choice, a form and a signal from piped input, also for a child in a sibling file", async () => {
  const { code, stdout, stderr } = await run(
    {
      "f.yaml": `name: flow
steps:
  - { id: pick, task: { title: Which?, options: [red, blue] } }
  - id: fill
    task:
      title: Details
      form:
        type: object
        properties: { n: { type: integer }, rush: { type: boolean }, note: { type: string, default: none } }
  - { id: child, workflow: other }
outputs: \${{ [steps.pick.output.choice, steps.fill.output.data, steps.child.output] }}
`,
      "sibling.yaml": "name: other\nsteps: [{ id: hear, signal: go }]",
    },
    'green\r\n2\r\n3\r\ny\r\n\r\n{"ok": true}',
  );
  expect([code, JSON.parse(stdout).output]).toEqual([
    0,
    ["blue", { n: 3, rush: true, note: "none" }, { ok: true }],
  ]);
  expect(stderr).toMatch(/must be one of red, blue[\s\S]*child\/hear +completed/);
});

test.each(["task: { title: Well? }", "signal: go\n    timeout: 7d"])(
  "when the input runs out at %j, run cancels and says why",
  async (step) => {
    const { code, stdout } = await run({ "f.yaml": oneStep(step) });
    expect([code, JSON.parse(stdout)]).toMatchObject([
      1,
      { status: "cancelled", error: { message: expect.stringContaining("Standard input ended") } },
    ]);
  },
);

test("when the input runs out, a timeout that is near is waited for", async () => {
  const { stdout } = await run({
    "f.yaml": oneStep("task: { title: Well?, timeout: 500ms, fallback: later }"),
  });
  expect(JSON.parse(stdout).output).toMatchObject({ choice: "later", decidedBy: "timeout" });
});
