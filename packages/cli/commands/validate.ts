import { statSync } from "node:fs";
import { Problem } from "@waybill/protocol";
import { type Diagnostic, formatDiagnostic, loadSettings, StartupError } from "@waybill/runtime";
import type { Command } from "commander";
import { readWorkflowFiles, workflowFilesIn } from "../host/workflow-files.ts";
import { type Flags, withSettings } from "../options.ts";
import { printable, printJson } from "../output.ts";

export function addValidateCommand(program: Command): void {
  const command = program
    .command("validate <files...>")
    .description("check workflow files, or the folders that hold them");
  withSettings(command, ["allowEnv", "maxBodyBytes", "maxDepth"]).action(validate);
}

export function invalidWorkflow(file: string, errors: Diagnostic[]): Problem {
  return new Problem("INVALID_WORKFLOW", errors.map((error) => formatDiagnostic(file, error)).join("\n"), {
    errors,
  });
}

async function validate(paths: string[], flags: Flags): Promise<void> {
  const settings = loadSettings(flags, process.env);
  const files = paths.flatMap((path) =>
    statSync(path, { throwIfNoEntry: false })?.isDirectory() ? workflowFilesIn(path) : [path],
  );
  if (files.length === 0)
    throw new StartupError(`There is no .yaml, .yml or .json file in ${paths.join(", ")}.`);
  const results = (await readWorkflowFiles(files, settings)).map(({ path, errors, warnings }) => ({
    file: path,
    valid: errors.length === 0,
    errors,
    warnings,
  }));
  const valid = results.every((result) => result.valid);
  process.exitCode = valid ? 0 : 1;
  if (flags.json) {
    printJson({ valid, files: results });
    return;
  }

  for (const { file, errors, warnings } of results) {
    for (const warning of warnings) console.error(printable(`warning: ${formatDiagnostic(file, warning)}`));
    if (errors.length === 0) console.log(`${file}: ok`);
    else console.error(printable(invalidWorkflow(file, errors).message));
  }
}
