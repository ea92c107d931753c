import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { launch, waybill } from "../support/index.ts";
import { folderWith, oneStep } from "./support.ts";

const echo = oneStep("action: core.echo\n    with: ${{ inputs }}");

test("run prints the output, shows progress on stderr, and leaves nothing behind", async () => {
  const cwd = folderWith({
    "f.yaml": echo,
    "in.json": Buffer.from('\ufeff{"id": 9007199254740993}\r\n', "utf16le"),
  });
  const { code, stdout, stderr } = await waybill(["run", "f.yaml", "--input", "@in.json"], { cwd });
  expect([code, stdout]).toEqual([0, '{\n  "id": 9007199254740993\n}\n']);
  expect(stderr).toMatch(/a +started +core.echo\n.* a +completed/);
  expect(readdirSync(cwd).sort()).toEqual(["f.yaml", "in.json"]);
});

test("a failed execution exits with 1, and --json prints it", async () => {
  const cwd = folderWith({ "f.yaml": echo.replace("echo", "fail") });
  const { code, stdout, stderr } = await waybill(["run", "f.yaml", "--json", "--input", "-"], {
    cwd,
    stdin: '{"message": "no\\u001b[2J"}',
  });
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    status: "failed",
    error: { stepId: "a", message: "no\u001b[2J" },
  });
  expect(stderr).toContain("ACTION_FAILED: no\\u001b[2J");
});

test.each([
  ["{", "CANNOT_START", "--input cannot be read as JSON"],
  ["{}", "INVALID_INPUT", "/input/order is required"],
])("the input %s is refused", async (input, code, message) => {
  const cwd = folderWith({ "f.yaml": `${echo}inputs: { type: object, required: [order] }` });
  const result = await waybill(["run", "f.yaml", "--json", "--input", input], { cwd });
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  expect(JSON.parse(result.stdout).error.code).toBe(code);
});

test("SIGINT cancels the execution", async () => {
  const running = launch(["run", "f.yaml", "--json"], {
    cwd: folderWith({ "f.yaml": oneStep("sleep: 1h") }),
  });
  await expect.poll(() => running.output.stderr).toContain("until");
  const { code, stdout } = await running.kill("SIGINT");
  expect([code, JSON.parse(stdout).status]).toEqual([1, "cancelled"]);
});

test("a signal that comes with the first line of progress cancels too, and leaves nothing behind", async () => {
  const cwd = folderWith({
    "f.yaml": oneStep("sleep: 1h"),
    "interrupt.cjs": `const { write } = process.stderr;
      process.stderr.write = function (...args) {
        this.write = write;
        process.kill(process.pid, "SIGINT");
        return this.write(...args);
      };`,
  });
  const env = { NODE_OPTIONS: "--require ./interrupt.cjs", TMPDIR: cwd };
  const { code, signal, stdout } = await waybill(["run", "f.yaml", "--json"], { cwd, env });
  expect([code, signal]).toEqual([1, null]);
  expect(JSON.parse(stdout).status).toBe("cancelled");
  expect(readdirSync(cwd).sort()).toEqual(["f.yaml", "interrupt.cjs"]);
});

test("run takes a module, which calls functions and files that call functions", async () => {
  const define = 'import { defineWorkflow } from "waybill";\n';
  const cwd = folderWith({
    "main.ts": `${define}setInterval(() => {}, 1000);
      const hidden = defineWorkflow({ name: "hidden" }, ({ step }) => step.runWorkflow("middle"));
      export const other = defineWorkflow({ name: "other" }, () => 0);
      export const main = defineWorkflow({ name: "main" }, async ({ input, step }) => {
        await step.run("say", () => console.log("chatter"));
        const { choice } = await step.task("ask", { title: "Go?", options: ["yes", "no"] });
        return [input.n as number, choice, await step.runWorkflow(hidden)];
      });`,
    "middle.yaml": "name: middle\nsteps:\n  - { id: a, workflow: leaf }\n",
    "leaf.js": `${define}export default defineWorkflow({ name: "leaf" }, () => "leaf");`,
    "unrelated.ts": 'throw new Error("must not be loaded");',
  });
  const [vague, done] = await Promise.all([
    waybill(["run", "main.ts"], { cwd }),
    waybill(["run", "main.ts", "--name", "main", "--input", '{"n": 1}'], { cwd, stdin: "yes\n" }),
  ]);
  expect(vague).toMatchObject({ code: 1, stderr: expect.stringContaining("Choose one of them with --name") });
  expect(done, done.stderr).toMatchObject({ code: 0, stderr: expect.stringContaining("chatter") });
  expect(JSON.parse(done.stdout)).toEqual([1, "yes", "leaf"]);
  expect(done.stderr).toMatch(/hidden\/middle\/a +completed/);
  expect(done.stderr).not.toMatch(/declared|claimed/);
});
