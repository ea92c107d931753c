import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../cli/support.ts";
import { client, freePort, launch, ROOT, serve, waybill } from "../support/index.ts";

const IMPORT = 'import { defineWorkflow } from "waybill";\n';
const REQUIRE = 'const { defineWorkflow } = require("waybill");\n';
const named = (name, body = `() => "${name}"`) => `defineWorkflow({ name: "${name}" }, ${body})`;
const BOMB = 'throw new Error("must not be loaded");';

const working = async (worker) => {
  const line = () => worker.output.stdout.split("\n").find((each) => each.includes('"working"'));
  await expect.poll(() => line() ?? worker.output.stderr).toContain('"working"');
  return JSON.parse(line());
};

test("a worker finds every kind of module, waits for its server, and finishes its step on SIGTERM", async () => {
  const cwd = folderWith({
    "w/a.ts": `\ufeff${IMPORT}import { Kind } from "./lib/kind.js";\r\nsetInterval(() => {}, 1000);\r\nexport const a = ${named("a", "(): number => Kind.One")};`,
    "w/lib/kind.ts": "export enum Kind { One = 1 }",
    "w/index.ts": 'export * from "./a.ts";',
    "w/b.mts": `${IMPORT}await null;\nexport default ${named("b")};`,
    "w/c.mjs": `${IMPORT}export default [${named("c")}];`,
    "w/d.cjs": `${REQUIRE}module.exports = ${named("d")};`,
    "w/e.js": `${REQUIRE}exports.all = [${named("e")}];`,
    "w/esm/package.json": '{"type": "module"}',
    "w/esm/slow.js": `${IMPORT}export const slow = ${named("slow", '({ step }) => step.run("hold", () => new Promise((done) => { process.once("SIGTERM", () => setTimeout(done, 200, "held")); console.error("holding"); }))')};`,
    ...Object.fromEntries(
      [
        "a.test.ts",
        "a.d.ts",
        "node_modules/x/i.js",
        "__tests__/x.ts",
        "scripts/seed.ts",
        "lib/x.draft.ts",
      ].map((path) => [`w/${path}`, BOMB]),
    ),
  });
  const port = Number(await freePort());
  const remote = [
    "--url",
    `http://127.0.0.1:${port}`,
    "--token",
    "a-token-for-this-test",
    "--tenant",
    "acme",
  ];
  const ignored = ["--ignore", "scripts", "--ignore", "**/*.draft.ts"];
  const worker = launch(["worker", "w", "--name", "first", "--concurrency", "3", ...ignored, ...remote], {
    cwd,
  });
  await expect.poll(() => worker.output.stdout + worker.output.stderr).toContain("waiting for the server");
  const api = await serve({ port, token: "a-token-for-this-test" });
  expect((await working(worker)).workflows).toEqual(["a", "b", "c", "d", "e", "slow"]);
  expect((await waybill(["workers", ...remote])).stdout).toMatch(/first +0 of 3 +a, b, c, d, e, slow/);

  const start = async (name, prefer = "wait=30") =>
    (await api.post(`/api/v1/workflows/${name}/executions`, {}, { prefer, "x-tenant": "acme" })).body;
  expect((await start("a")).output).toBe(1);
  const { id } = await start("slow", "wait=0");
  await expect.poll(() => worker.output.stderr).toContain("holding");
  expect((await worker.kill("SIGTERM")).code).toBe(0);
  const { stdout } = await waybill(["executions", "history", id, ...remote]);
  expect(stdout).toMatch(
    /\[worker\] +claimed +by first\n.*hold +started\n.*hold +completed\n.*\[execution\] +completed/,
  );

  const waiting = await waybill(["executions", "start", "b", ...remote]);
  expect(waiting.stdout).toMatch(/worker +waiting for one that has this workflow/);
});

test("an embedded worker serves the API, and a file in its folder may call a function", async () => {
  const cwd = folderWith({
    "waybill.yaml": "workflows: w\nlease: 30s\n",
    "w/leaf.ts": `${IMPORT}export default ${named("leaf")};`,
    "w/outer.yaml": "name: outer\nsteps:\n  - { id: a, workflow: leaf }\n",
  });
  const worker = launch(["worker", "--data", "data", "--port", "0"], { cwd });
  const api = client((await working(worker)).url);
  expect((await api.post("/api/v1/workflows/outer/executions", {}, { prefer: "wait=30" })).body.output).toBe(
    "leaf",
  );
  expect((await worker.kill("SIGINT")).code).toBe(0);

  writeFileSync(join(cwd, "w/outer.yaml"), "name: outer\nsteps:\n  - { id: a, workflow: laef }\n");
  await expect(serve({ workflows: join(cwd, "w") })).rejects.toThrow("laef");
});

test("each module that does not load is named with its line", async () => {
  const cwd = folderWith({
    "w/syntax.ts": `${IMPORT}\nconst = 1;`,
    "w/syntax.mjs": "\nexport const = 1;",
    "w/thrown.ts": `${IMPORT}interface A {\n  a: 1;\n}\nexport default defineWorkflow({ name: "x", retries: 1 }, () => 1);`,
    "w/missing.ts": `\nimport "./nowhere.ts";`,
    "w/one.ts": `${IMPORT}setInterval(() => {}, 1000);\nexport default ${named("twin")};`,
    "w/two.ts": `${IMPORT}export default ${named("twin")};`,
  });
  const { code, stderr } = await waybill(["worker", "w", "--data", "data", "--port", "0"], { cwd });
  expect(code).toBe(1);
  for (const fault of [
    /syntax\.ts:3: .*Unexpected/,
    /syntax\.mjs:2: /,
    /thrown\.ts:5: .*retries/,
    /missing\.ts:2: .*nowhere/,
    /two\.ts: "twin" is also defined in w\/one\.ts/,
  ])
    expect(stderr).toMatch(fault);
});

test("the example's tests pass", async () => {
  const { code, stdout } = await waybill(["test", "examples/code"], { cwd: ROOT });
  expect([code, stdout]).toEqual([0, expect.stringMatching(/pass 2/)]);
});
