import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describeThrown } from "@waybill/protocol";
import { StartupError } from "@waybill/runtime";
import type { Command } from "commander";
import configSchema from "../../../schemas/config.schema.json" with { type: "json" };
import workflowSchema from "../../../schemas/workflow.schema.json" with { type: "json" };
import { CODE_STARTER, CODE_STEPS } from "../code/starter.ts";
import { printJson } from "../output.ts";

const COMMON: Record<string, string> = {
  "waybill.yaml": `# yaml-language-server: $schema=.schemas/config.json
# Every setting is also a flag and a WAYBILL_* variable: see \`waybill serve --help\`.
workflows: workflows
data: .waybill
`,
  ".gitignore": ".waybill/\nnode_modules/\n",
  // The schemas are copies, so that editors complete the files wherever Waybill is installed.
  ".schemas/config.json": `${JSON.stringify(configSchema)}\n`,
};

const FILE_STARTER: Record<string, string> = {
  "workflows/hello.yaml": `# yaml-language-server: $schema=../.schemas/workflow.json
name: hello
description: Greets someone. Change it while \`waybill serve\` runs, and it becomes the next version.
inputs:
  type: object
  properties:
    name: { type: string, default: world }
steps:
  - id: greet
    action: core.echo
    with:
      greeting: Hello, \${{ inputs.name }}!
    retry: { max: 3 }
`,
  "workflows/approval.yaml": `# yaml-language-server: $schema=../.schemas/workflow.json
name: approval
description: Waits for a person, then runs hello as a child.
steps:
  - id: ask
    task:
      title: Greet the team?
      options: [approve, reject]
      timeout: 24h
      fallback: reject
  - id: greet
    if: steps.ask.output.choice == 'approve'
    workflow: hello
    with: { name: team }
`,
  ".schemas/workflow.json": `${JSON.stringify(workflowSchema)}\n`,
};

const FILE_STEPS = ["waybill run workflows/approval.yaml", "waybill serve"];

export function addInitCommand(program: Command): void {
  program
    .command("init [folder]")
    .description("write a starter project; files that exist are kept")
    .option("--code", "with a workflow in TypeScript and its test, instead of YAML")
    .option("--json", "print JSON")
    .action(init);
}

function init(named: string | undefined, { json, code }: { json?: boolean; code?: boolean }): void {
  const starter = { ...COMMON, ...(code ? CODE_STARTER : FILE_STARTER) };
  const folder = named ?? ".";
  const kept = Object.keys(starter).filter((file) => existsSync(join(folder, file)));
  const created = Object.keys(starter).filter((file) => !kept.includes(file));
  try {
    for (const file of created) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), starter[file] ?? "", { flag: "wx" });
    }
  } catch (error) {
    throw new StartupError(`Cannot write the project: ${describeThrown(error)}`);
  }
  const lines = [
    ...created.map((file) => `created ${join(folder, file)}`),
    ...kept.map((file) => `kept    ${join(folder, file)}`),
  ];
  const next = [...(named ? [`cd ${named}`] : []), ...(code ? CODE_STEPS : FILE_STEPS)];
  if (json) printJson({ folder, created, kept });
  else console.log(`${lines.join("\n")}\n\nNext:\n${next.map((line) => `  ${line}`).join("\n")}`);
}
