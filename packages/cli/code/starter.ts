export const CODE_STEPS = [
  `waybill run workflows/welcome.ts --input '{"name": "Ada"}'`,
  "waybill test",
  "waybill worker workflows --data .waybill",
];

export const CODE_STARTER: Record<string, string> = {
  "workflows/welcome.ts": `import { defineWorkflow, type WorkflowContext } from "waybill";

// The function runs again from the top after each wait or crash, and a step that has ended gives
// what it gave before. So anything with an effect, or that may differ, belongs in a step.
export const welcome = defineWorkflow(
  { name: "welcome" },
  async ({ input, step }: WorkflowContext<{ name?: string; wait?: string }>) => {
    const greeting = await step.run("compose", () => \`Hello, \${input.name ?? "world"}!\`);
    await step.sleep("cool-off", input.wait ?? "1s");
    await step.action("announce", "core.log", { message: greeting }, { retry: { max: 3 } });
    return { greeting };
  },
);
`,
  "workflows/welcome.test.ts": `import assert from "node:assert/strict";
import { test } from "node:test";
import { fails, inTurn, testWorkflow } from "waybill/testing";
import { welcome } from "./welcome.ts";

test("greets after 30 days, though the first attempt fails", async () => {
  const { output, elapsedMs, calls } = await testWorkflow(welcome, {
    input: { name: "Ada", wait: "30d" },
    actions: { "core.log": inTurn(fails("The log is down"), { logged: true }) },
  });
  assert.equal(output.greeting, "Hello, Ada!");
  assert.equal(calls("core.log").length, 2);
  assert.ok(elapsedMs > 30 * 24 * 3600 * 1000);
});
`,
  "package.json": `${JSON.stringify({ private: true, type: "module", scripts: { test: "waybill test" } }, null, 2)}\n`,
  "tsconfig.json": `{
  "compilerOptions": {
    "target": "ES2023",
    "module": "NodeNext",
    "types": ["node"],
    "strict": true,
    "allowImportingTsExtensions": true,
    "noEmit": true
  }
}
`,
};
