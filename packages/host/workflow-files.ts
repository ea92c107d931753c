import { readdirSync, realpathSync, statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { type Callable, type ParsedWorkflow, parseWorkflow } from "@waybill/orchestrator";
import { describeThrown } from "@waybill/protocol";
import type { Settings } from "@waybill/runtime";

const WORKFLOW_FILE = /\.(ya?ml|json)$/i;
/** Files that commonly sit beside workflows and are something else. */
const NOT_A_WORKFLOW = /^(waybill\.(ya?ml|json)|package(-lock)?\.json|tsconfig.*\.json|pnpm-.*\.yaml)$/i;

export interface WorkflowFile extends ParsedWorkflow {
  path: string;
}

export function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** The workflow files in a folder and up to `depth` levels below it, in a stable order. */
export function workflowFilesIn(folder: string, depth = Infinity, visited = new Set<string>()): string[] {
  // A link may lead back to a folder above it.
  const real = realpathSync(folder);
  if (depth < 0 || visited.has(real)) return [];
  visited.add(real);
  return readdirSync(folder)
    .filter((name) => !name.startsWith(".") && name !== "node_modules")
    .sort()
    .map((name) => join(folder, name))
    .flatMap((path) => {
      if (isFolder(path)) return workflowFilesIn(path, depth - 1, visited);
      return WORKFLOW_FILE.test(path) && !NOT_A_WORKFLOW.test(basename(path)) ? [path] : [];
    });
}

/** One at a time, so that a large folder does not use up the file descriptors. */
export async function readWorkflowFiles(paths: string[], settings: Settings): Promise<WorkflowFile[]> {
  const files: WorkflowFile[] = [];
  for (const path of paths) {
    const parsed = await readFile(path).then((bytes) => parseWorkflow(bytes, settings), unreadable);
    files.push({ path, ...parsed });
  }
  return files;
}

function unreadable(error: unknown): ParsedWorkflow {
  const fault = {
    path: "",
    line: 1,
    column: 1,
    message: `Cannot read the file: ${describeThrown(error)}`,
    hint: "Check the path.",
  };
  return { source: "", compiled: undefined, check: () => ({ errors: [fault], warnings: [] }) };
}

export function namesCalledBy({ compiled }: WorkflowFile): string[] {
  return compiled?.sheet.calls.flatMap(({ callee }) => ("workflow" in callee ? [callee.workflow] : [])) ?? [];
}

/** The other workflows in the files' own folders and in the `workflows` folder, if the files call any. */
export async function neighboursOf(files: WorkflowFile[], settings: Settings): Promise<WorkflowFile[]> {
  const callers = files.filter((file) => namesCalledBy(file).length > 0);
  if (callers.length === 0) return [];
  const configured =
    settings.workflows && isFolder(settings.workflows) ? workflowFilesIn(settings.workflows) : [];
  const beside = [...new Set(callers.map(({ path }) => dirname(path)))].flatMap((folder) =>
    workflowFilesIn(folder, 0),
  );
  const paths = new Map([...beside, ...configured].map((path) => [resolve(path), path]));
  for (const { path } of files) paths.delete(resolve(path));
  return (await readWorkflowFiles([...paths.values()], settings)).filter(({ compiled }) => compiled);
}

/** The version that is registered last is the latest, so this is the order to register in. */
export function oldestFirst(files: WorkflowFile[]): WorkflowFile[] {
  const versionOf = ({ compiled }: WorkflowFile): string => String(compiled?.definition.version ?? "");
  return files.toSorted((a, b) => versionOf(a).localeCompare(versionOf(b), "en", { numeric: true }));
}

export function callablesOf(files: WorkflowFile[]): Callable[] {
  return oldestFirst(files)
    .reverse()
    .flatMap(({ compiled }) =>
      compiled
        ? [{ name: compiled.definition.name, version: compiled.definition.version?.toString(), compiled }]
        : [],
    );
}
