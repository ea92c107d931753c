import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { serveProcess, waybill } from "../support/index.ts";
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
