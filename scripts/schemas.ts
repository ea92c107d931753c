// Writes schemas/ and the reference pages from the declarations that the services use. With --check, only compares.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { actionPage } from "../packages/cli/action-reference.ts";
import { BOTH_SERVICES, describeApi } from "../packages/host/index.ts";
import { ConfigFile, defaultSettings } from "../packages/runtime/index.ts";
import { CommandEnvelope, EventEnvelope, ProblemDocument, publishable } from "../protocol/index.ts";
import { Catalogue, describeAction } from "../services/executor/index.ts";
import { WorkflowDefinition } from "../services/orchestrator/index.ts";
import { clientTypes } from "./client-types.ts";
import { settingsPage } from "./settings-page.ts";

const json = (document: object): string => `${JSON.stringify(publishable(document), null, 2)}\n`;
const schema = (shape: object): string =>
  json({ $schema: "http://json-schema.org/draft-07/schema#", ...shape });

const ACTIONS_INTRODUCTION = `# Action reference

<!-- Written by \`npm run schemas\` from the actions' declarations. -->

Every built-in action, as \`waybill actions NAME\` shows it. An idempotent one runs again if a crash cuts it off.
[Actions](actions.md) says how to use them.`;
const actions = (await Catalogue.load(defaultSettings())).all();

const files: Record<string, string> = {
  "schemas/command-envelope.schema.json": schema(CommandEnvelope),
  "schemas/event-envelope.schema.json": schema(EventEnvelope),
  "schemas/problem.schema.json": schema(ProblemDocument),
  "schemas/workflow.schema.json": schema(WorkflowDefinition),
  "schemas/config.schema.json": schema(ConfigFile),
  "schemas/openapi.json": json(describeApi(BOTH_SERVICES)),
  "packages/sdk/client/generated.ts": await clientTypes(describeApi(BOTH_SERVICES)),
  "docs/settings.md": settingsPage(),
  "docs/action-reference.md": `${[ACTIONS_INTRODUCTION, ...actions.map(describeAction).map(actionPage)].join("\n\n")}\n`,
};

for (const [name, text] of Object.entries(files)) {
  const file = join(import.meta.dirname, "..", name);
  if (!process.argv.includes("--check")) writeFileSync(file, text);
  else if (!existsSync(file) || readFileSync(file, "utf8") !== text) {
    console.error(`${name} is stale. Run: npm run schemas`);
    process.exitCode = 1;
  }
}
