import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder, waybill } from "../support/index.ts";

test("run takes secrets from the project's vault, and scripts from beside a file that is outside the workflows folder", async () => {
  const cwd = scratchFolder();
  const env = { WAYBILL_VAULT_PASSPHRASE: "correct horse battery", WAYBILL_WORKFLOWS: "workflows" };
  mkdirSync(join(cwd, "workflows"));
  writeFileSync(
    join(cwd, "length.mjs"),
    'process.stdin.on("data", (line) => console.log(JSON.parse(line).key.length));',
  );
  const step = {
    id: "a",
    action: "script.run",
    with: { script: "length.mjs", input: { key: "${{ secrets.KEY }}" } },
  };
  writeFileSync(join(cwd, "flow.json"), JSON.stringify({ name: "flow", steps: [step] }));
  await waybill(["secret", "set", "KEY", "twelve chars"], { cwd, env });
  expect(await waybill(["run", "flow.json"], { cwd, env })).toMatchObject({ code: 0, stdout: "12\n" });
});

test("a setting that is itself a secret refuses a placeholder, which would become the key", async () => {
  const env = { WAYBILL_SLACK_SIGNING_SECRET: "${{secrets.SIGN}}" };
  expect((await waybill(["serve", "--port", "0"], { env })).stderr).toContain("takes no placeholder");
});
