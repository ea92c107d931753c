import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, waybill } from "../support/index.ts";
import { folderWith, oneStep } from "./support.ts";

const files = { "good.yaml": oneStep("set: 1"), "bad.yaml": oneStep("acton: core.echo") };

test("each error has file:line:column, the cause and a hint", async () => {
  const result = await waybill(["validate", "good.yaml", "bad.yaml", "absent.yaml"], {
    cwd: folderWith(files),
  });
  expect(result).toMatchObject({ code: 1, stdout: "good.yaml: ok\n" });
  expect(result.stderr).toMatch(/^bad.yaml:4:5: steps\[0\].acton is not a known key\n {2}hint: .*action/);
  expect(result.stderr).toContain("absent.yaml:1:1: Cannot read the file");
});

test("--json lists each file", async () => {
  const { code, stdout } = await waybill(["validate", ".", "--json"], { cwd: folderWith(files) });
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    valid: false,
    files: [{ file: "bad.yaml", errors: [{ line: 4, column: 5 }] }, { valid: true }],
  });
});

test("Files: an upper-case extension is found in a folder, once even if a link leads back to it", async () => {
  const cwd = folderWith({
    "flows/A.YAML": files["good.yaml"],
    "flows/notes.txt": "{",
    "flows/package.json": "{}",
  });
  symlinkSync(join(cwd, "flows"), join(cwd, "flows", "again"), "junction");
  expect(await waybill(["validate", "flows"], { cwd })).toMatchObject({
    code: 0,
    stdout: `${join("flows", "A.YAML")}: ok\n`,
  });
});

test("the examples are valid, with no warnings", async () => {
  expect(await waybill(["validate", join(ROOT, "examples", "workflows")])).toMatchObject({
    code: 0,
    stderr: "",
  });
});
