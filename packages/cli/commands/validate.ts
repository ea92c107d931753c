import { Catalogue } from "@waybill/executor";
import {
  callablesOf,
  isFolder,
  neighboursOf,
  readWorkflowFiles,
  type WorkflowFile,
  workflowFilesIn,
} from "@waybill/host";
import { type Surroundings, surroundingsOf } from "@waybill/orchestrator";
import { Problem } from "@waybill/protocol";
import {
  type Diagnostic,
  formatDiagnostic,
  loadSettings,
  type Settings,
  StartupError,
} from "@waybill/runtime";
import type { Command } from "commander";
import { type Flags, withSettings } from "../options.ts";
import { printable, printJson } from "../output.ts";

export function addValidateCommand(program: Command): void {
  const command = program
    .command("validate <files...>")
    .description("check workflow files, or the folders that hold them");
  withSettings(command, [
    "workflows",
    "allowEnv",
    "executorUrl",
    "executorRoutes",
    "maxBodyBytes",
    "maxDepth",
  ]).action(validate);
}

export function invalidWorkflow(file: string, errors: Diagnostic[]): Problem {
  return new Problem("INVALID_WORKFLOW", errors.map((error) => formatDiagnostic(file, error)).join("\n"), {
    errors,
  });
}

export function printWarnings(file: string, warnings: Diagnostic[]): void {
  for (const warning of warnings) console.error(printable(`warning: ${formatDiagnostic(file, warning)}`));
}

/** With no server to ask: the actions that the settings give, and these files. */
export async function surroundingsAmong(files: WorkflowFile[], settings: Settings): Promise<Surroundings> {
  const catalogue = await Catalogue.load(settings);
  return surroundingsOf(settings, (name) => catalogue.signature(name), callablesOf(files));
}

async function validate(paths: string[], flags: Flags): Promise<void> {
  const settings = loadSettings(flags, process.env);
  const files = await readWorkflowFiles(
    paths.flatMap((path) => (isFolder(path) ? workflowFilesIn(path) : [path])),
    settings,
  );
  if (files.length === 0)
    throw new StartupError(`There is no .yaml, .yml or .json file in ${paths.join(", ")}.`);
  const surroundings = await surroundingsAmong(
    [...(await neighboursOf(files, settings)), ...files],
    settings,
  );
  const results = files.map(({ path, check }) => {
    const { errors, warnings } = check(surroundings);
    return { file: path, valid: errors.length === 0, errors, warnings };
  });
  const valid = results.every((result) => result.valid);
  process.exitCode = valid ? 0 : 1;
  if (flags.json) {
    printJson({ valid, files: results });
    return;
  }

  for (const { file, errors, warnings } of results) {
    printWarnings(file, warnings);
    if (errors.length === 0) console.log(`${file}: ok`);
    else console.error(printable(invalidWorkflow(file, errors).message));
  }
}
