// Writes schemas/ from the declarations that the services validate with. With --check, only compares.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BOTH_SERVICES, describeApi } from "../packages/cli/index.ts";
import { ConfigFile } from "../packages/runtime/index.ts";
import { CommandEnvelope, EventEnvelope, ProblemDocument, publishable } from "../protocol/index.ts";
import { WorkflowDefinition } from "../services/orchestrator/index.ts";

const $schema = "http://json-schema.org/draft-07/schema#";

const documents: Record<string, object> = {
  "command-envelope.schema.json": { $schema, ...CommandEnvelope },
  "event-envelope.schema.json": { $schema, ...EventEnvelope },
  "problem.schema.json": { $schema, ...ProblemDocument },
  "workflow.schema.json": { $schema, ...WorkflowDefinition },
  "config.schema.json": { $schema, ...ConfigFile },
  "openapi.json": describeApi(BOTH_SERVICES),
};

for (const [name, document] of Object.entries(documents)) {
  const file = join(import.meta.dirname, "..", "schemas", name);
  const text = `${JSON.stringify(publishable(document), null, 2)}\n`;
  if (!process.argv.includes("--check")) writeFileSync(file, text);
  else if (!existsSync(file) || readFileSync(file, "utf8") !== text) {
    console.error(`schemas/${name} is stale. Run: npm run schemas`);
    process.exitCode = 1;
  }
}
