import { expect, test } from "vitest";
import { waybill } from "../support/index.ts";
import { folderWith, oneStep } from "./support.ts";

test.each([
  ["FLAG", ["--allow-env", "FROM_FLAG"], { WAYBILL_ALLOW_ENV: "FROM_VARIABLE" }],
  ["VARIABLE", [], { WAYBILL_ALLOW_ENV: "FROM_VARIABLE" }],
  ["FILE", [], { WAYBILL_ALLOW_ENV: "" }],
])("a flag comes before a variable, and that before the file: %s", async (winner, flags, env) => {
  const cwd = folderWith({ "f.yaml": oneStep("set: ${{ env }}"), "waybill.yaml": "allowEnv: [FROM_FILE]" });
  const { stdout } = await waybill(["run", "f.yaml", ...flags], {
    cwd,
    env: { ...env, FROM_FLAG: "1", FROM_VARIABLE: "1", FROM_FILE: "1" },
  });
  expect(JSON.parse(stdout)).toEqual({ [`FROM_${winner}`]: "1" });
});

test.each([
  ["--retention", ["--retention", "soon"], {}, {}],
  ["WAYBILL_MAX_ATTEMPTS", [], { WAYBILL_MAX_ATTEMPTS: "many" }, {}],
  ["waybill.yaml:1:1: retenton", [], {}, { "waybill.yaml": "retenton: 1d" }],
  ["bad.yaml:4:5", ["--workflows", "."], {}, { "bad.yaml": oneStep("sleep: soon") }],
])("a bad setting stops the start with its name: %s", async (name, flags, env, files) => {
  const result = await waybill(["serve", "--port", "0", ...flags], { cwd: folderWith(files), env });
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining(name) });
});
