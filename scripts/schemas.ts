// Writes schemas/ and the settings reference from the declarations that the services use. With --check, only compares.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BOTH_SERVICES, describeApi } from "../packages/cli/index.ts";
import { ConfigFile } from "../packages/runtime/index.ts";
import { CommandEnvelope, EventEnvelope, ProblemDocument, publishable } from "../protocol/index.ts";
import { WorkflowDefinition } from "../services/orchestrator/index.ts";
import { settingsPage } from "./settings-page.ts";

const json = (document: object): string => `${JSON.stringify(publishable(document), null, 2)}\n`;
const schema = (shape: object): string =>
  json({ $schema: "http://json-schema.org/draft-07/schema#", ...shape });

const files: Record<string, string> = {
  "schemas/command-envelope.schema.json": schema(CommandEnvelope),
  "schemas/event-envelope.schema.json": schema(EventEnvelope),
  "schemas/problem.schema.json": schema(ProblemDocument),
  "schemas/workflow.schema.json": schema(WorkflowDefinition),
  "schemas/config.schema.json": schema(ConfigFile),
  "schemas/openapi.json": json(describeApi(BOTH_SERVICES)),
  "docs/settings.md": settingsPage(),
};

for (const [name, text] of Object.entries(files)) {
  const file = join(import.meta.dirname, "..", name);
  if (!process.argv.includes("--check")) writeFileSync(file, text);
  else if (!existsSync(file) || readFileSync(file, "utf8") !== text) {
    console.error(`${name} is stale. Run: npm run schemas`);
    process.exitCode = 1;
  }
}
