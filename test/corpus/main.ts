// npm run corpus -- FOLDER
// Validates OPCODE's published examples, then runs each, and its conversion, against stand-ins.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { isFolder, workflowFilesIn } from "@waybill/host";
import { parseWorkflow } from "@waybill/orchestrator";
import { defaultSettings } from "@waybill/runtime";
import { check, comparable, perform } from "./run.ts";
import { openSandbox } from "./sandbox.ts";
import { ATTENDED } from "./scenarios/attended.ts";
import { UNATTENDED } from "./scenarios/unattended.ts";

const SCENARIOS = { ...ATTENDED, ...UNATTENDED };

const folder = resolve(process.env.INIT_CWD ?? "", process.argv[2] ?? "");
if (!process.argv[2] || !isFolder(folder)) {
  console.error("Give the folder that holds the examples: npm run corpus -- FOLDER");
  process.exit(2);
}

const examples = workflowFilesIn(folder).flatMap((path) => {
  const { format, compiled } = parseWorkflow(readFileSync(path), defaultSettings(), path);
  return format === "waybill" ? [] : [{ path, name: compiled?.definition.name }];
});
const tally = { valid: 0, ran: 0, scenarios: 0, failed: 0 };
const sandbox = await openSandbox();
for (const signal of ["SIGINT", "SIGTERM"])
  process.once(signal, () => sandbox.close().then(() => process.exit(130)));

try {
  assert(examples.length > 0, `There is no OPCODE file in ${folder}`);
  const { files } = JSON.parse(
    (await sandbox.waybill("validate", "--json", ...examples.map(({ path }) => path))).stdout,
  );
  const runnable = [];
  for (const [index, example] of examples.entries()) {
    const { valid, errors } = files[index];
    tally[valid ? "valid" : "failed"]++;
    if (!valid)
      console.log(
        `FAIL ${example.path}\n${errors.map((e) => `  line ${e.line}: ${e.path} ${e.message}`).join("\n")}`,
      );
    else if (Object.hasOwn(SCENARIOS, example.name))
      runnable.push({ ...example, copy: sandbox.install(example) });
    // Nothing says what it would touch.
    else console.log(`ok   ${example.name}: valid, and not run because it has no scenario`);
  }

  const api = await sandbox.serve();
  for (const { name, copy } of runnable) {
    try {
      const converted = await sandbox.waybill("convert", copy);
      assert.equal(converted.code, 0, converted.stderr);
      await api("POST", "/workflows", converted.stdout.replace(/^name: .*/, `name: ${name}-converted`));
      for (const scenario of SCENARIOS[name]) {
        const original = await perform(sandbox, api, name, scenario);
        check(original, scenario, sandbox);
        const conversion = await perform(sandbox, api, `${name}-converted`, scenario);
        assert.deepEqual(comparable(conversion), comparable(original), "Its conversion gives another result");
        tally.scenarios++;
      }
      tally.ran++;
      console.log(`ok   ${name}`);
    } catch (error) {
      tally.failed++;
      console.log(`FAIL ${name}\n${error.message}`);
    }
  }
} finally {
  await sandbox.close();
}

console.log(
  `${examples.length} files: ${tally.valid} valid, ${tally.ran} ran as intended and as their conversions did ` +
    `(${tally.scenarios} scenarios), ${tally.failed} failed`,
);
process.exitCode = tally.failed > 0 ? 1 : 0;
