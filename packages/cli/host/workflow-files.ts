import { readdirSync, realpathSync, statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { type Orchestrator, readWorkflow, type WorkflowReading } from "@waybill/orchestrator";
import { describeThrown, Problem } from "@waybill/protocol";
import { formatDiagnostic, LOCAL_CALLER, type Logger, type Settings, StartupError } from "@waybill/runtime";

const WORKFLOW_FILE = /\.(ya?ml|json)$/i;
/** Files that commonly sit beside workflows and are something else. */
const NOT_A_WORKFLOW = /^(waybill\.(ya?ml|json)|package(-lock)?\.json|tsconfig.*\.json|pnpm-.*\.yaml)$/i;

/** The workflow files in a folder and below it, in a stable order. */
export function workflowFilesIn(folder: string, visited = new Set<string>()): string[] {
  // A link may lead back to a folder above it.
  const real = realpathSync(folder);
  if (visited.has(real)) return [];
  visited.add(real);
  return readdirSync(folder)
    .filter((name) => !name.startsWith(".") && name !== "node_modules")
    .sort()
    .map((name) => join(folder, name))
    .flatMap((path) => {
      if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return workflowFilesIn(path, visited);
      return WORKFLOW_FILE.test(path) && !NOT_A_WORKFLOW.test(basename(path)) ? [path] : [];
    });
}

export async function readWorkflowFile(path: string, settings: Settings): Promise<WorkflowReading> {
  let bytes: Buffer;
  try {
    bytes = await readFile(path);
  } catch (error) {
    const fault = {
      path: "",
      line: 1,
      column: 1,
      message: `Cannot read the file: ${describeThrown(error)}`,
      hint: "Check the path.",
    };
    return { errors: [fault], warnings: [] };
  }
  return readWorkflow(bytes, settings);
}

/** One at a time, so that a large folder does not use up the file descriptors. */
export async function readWorkflowFiles(
  paths: string[],
  settings: Settings,
): Promise<(WorkflowReading & { path: string })[]> {
  const readings = [];
  for (const path of paths) readings.push({ path, ...(await readWorkflowFile(path, settings)) });
  return readings;
}

/** Registers a folder's workflows in the default tenant. A fault in any file stops the start before any is registered. */
export async function registerFolder(
  { workflows }: Orchestrator,
  folder: string,
  settings: Settings,
  log: Logger,
): Promise<string[]> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new StartupError(`The "workflows" setting names ${folder}, which is not a folder.`);
  }
  const readings = await readWorkflowFiles(workflowFilesIn(folder), settings);
  const faults = readings.flatMap(({ path, errors }) => errors.map((error) => formatDiagnostic(path, error)));
  const files = readings.flatMap(({ path, file }) => (file ? [{ path, ...file }] : []));
  for (const file of files) {
    const { name, version } = file.definition;
    const twin = files.find(
      ({ definition }) =>
        definition.name === name && (!version || !definition.version || definition.version === version),
    );
    if (twin && twin !== file)
      faults.push(
        `${file.path}: "${name}" is also defined in ${twin.path}\n  hint: Rename one, or give each its own version.`,
      );
  }
  if (faults.length > 0) throw new StartupError(faults.join("\n"));
  for (const { path, warnings } of readings)
    for (const warning of warnings) log.warn(formatDiagnostic(path, warning));

  // The version registered last is the latest, so files of one name go in the order of their versions.
  files.sort((a, b) =>
    (a.definition.version ?? "").localeCompare(b.definition.version ?? "", "en", { numeric: true }),
  );
  for (const { path, source } of files) {
    await workflows.register(LOCAL_CALLER, source).catch((error: unknown) => {
      throw error instanceof Problem ? new StartupError(`${path}: ${error.message}`) : error;
    });
  }
  return [...new Set(files.map(({ definition }) => definition.name))];
}
