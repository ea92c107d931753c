import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { launch, serveProcess, waybill } from "../support/index.ts";
import { folderWith } from "./support.ts";

test("init keeps what exists, its workflows run, and serve reloads them", async () => {
  const cwd = folderWith({ ".gitignore": "mine\n" });
  expect(JSON.parse((await waybill(["init", "--json"], { cwd })).stdout).kept).toEqual([".gitignore"]);
  expect(readFileSync(join(cwd, ".gitignore"), "utf8")).toBe("mine\n");
  const approval = await waybill(["run", "workflows/approval.yaml"], { cwd, stdin: "approve\n" });
  expect(JSON.parse(approval.stdout)).toEqual({ greeting: "Hello, team!" });

  const api = await serveProcess(["serve"], { cwd });
  const greet = async () => {
    const { version, output } = (
      await api.post("/api/v1/workflows/hello/executions", {}, { prefer: "wait=30" })
    ).body;
    return `${version} ${output.greeting}`;
  };
  const file = join(cwd, "workflows/hello.yaml");
  const edit = (from, to) => writeFileSync(file, readFileSync(file, "utf8").replace(from, to));
  expect(await greet()).toBe("1 Hello, world!");
  edit("Hello,", "Hi,");
  await expect.poll(greet, { interval: 200 }).toBe("2 Hi, world!");
  edit("core.echo", "core.ecko");
  await expect.poll(() => api.output.stdout).toMatch(/not reloaded.*hello.yaml:\d+:\d+/);
  expect(await greet()).toBe("2 Hi, world!");
});

test("init --code writes a project whose next steps work with nothing installed", async () => {
  const cwd = folderWith({});
  const { stdout } = await waybill(["init", "--code"], { cwd });
  const [run, runTests, work] = stdout
    .split("Next:\n")[1]
    .trim()
    .split("\n")
    .map((line) => [...line.matchAll(/'(.*?)'|\S+/g)].map(([word, quoted]) => quoted ?? word).slice(1));
  const worker = launch(work, { cwd, env: { WAYBILL_PORT: "0" } });
  expect(JSON.parse((await waybill(run, { cwd })).stdout)).toEqual({ greeting: "Hello, Ada!" });
  expect(await waybill(runTests, { cwd })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("pass 1"),
  });

  await expect.poll(() => worker.output.stderr).toContain("Try:");
  const suggested = /waybill (executions .*)/.exec(worker.output.stderr)[1].split(" ");
  expect((await waybill(suggested, { cwd })).stdout).toContain("Hello, world!");

  const file = join(cwd, "workflows/welcome.ts");
  writeFileSync(file, readFileSync(file, "utf8").replace("Hello", "Hi"));
  expect((await waybill(runTests, { cwd })).code).toBe(1);
});
