import { readFile } from "node:fs/promises";
import { basename, dirname, resolve } from "node:path";
import { type Callable, type ParsedWorkflow, parseWorkflow } from "@waybill/orchestrator";
import { describeThrown } from "@waybill/protocol";
import type { Settings } from "@waybill/runtime";
import { codeFilesIn, definersOf } from "./code-files.ts";
import { filesIn, isFolder } from "./folders.ts";

const WORKFLOW_FILE = /\.(ya?ml|json)$/i;
/** Files that commonly sit beside workflows and are something else. */
const NOT_A_WORKFLOW = /^(waybill\.(ya?ml|json)|package(-lock)?\.json|[tj]sconfig.*\.json|pnpm-.*\.yaml)$/i;

export interface WorkflowFile extends ParsedWorkflow {
  path: string;
  /** The names that it calls and that a module near it seems to define. */
  callsCode?: string[];
}

/** The workflow files in a folder and up to `depth` levels below it, in a stable order. */
export function workflowFilesIn(folder: string, depth = Infinity): string[] {
  return filesIn(folder, depth).filter(
    (path) => WORKFLOW_FILE.test(path) && !NOT_A_WORKFLOW.test(basename(path)),
  );
}

/** The modules in a file's own folder and in the `workflows` folder. */
export function modulesNear(path: string, { workflows }: Settings): string[] {
  const configured = workflows && isFolder(workflows) ? codeFilesIn(workflows) : [];
  return [...new Set([...codeFilesIn(dirname(path), 0), ...configured].map((each) => resolve(each)))];
}

/** One at a time, so that a large folder does not use up the file descriptors. */
export async function readWorkflowFiles(paths: string[], settings: Settings): Promise<WorkflowFile[]> {
  const files: WorkflowFile[] = [];
  for (const path of paths) {
    const parsed = await readFile(path).then((bytes) => parseWorkflow(bytes, settings), unreadable);
    const called = namesCalledBy({ path, ...parsed });
    const modules = called.length > 0 ? modulesNear(path, settings) : [];
    files.push({ path, ...parsed, callsCode: called.filter((name) => definersOf(name, modules).length > 0) });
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
  return callers.length === 0 ? [] : filesNear(callers, files, settings);
}

/** The workflow files in the folders of `places` and in the `workflows` folder, other than `known`. */
export async function filesNear(
  places: { path: string }[],
  known: WorkflowFile[],
  settings: Settings,
): Promise<WorkflowFile[]> {
  const configured =
    settings.workflows && isFolder(settings.workflows) ? workflowFilesIn(settings.workflows) : [];
  const beside = [...new Set(places.map(({ path }) => dirname(path)))].flatMap((folder) =>
    workflowFilesIn(folder, 0),
  );
  const paths = new Map([...beside, ...configured].map((path) => [resolve(path), path]));
  for (const { path } of known) paths.delete(resolve(path));
  return (await readWorkflowFiles([...paths.values()], settings)).filter(({ compiled }) => compiled);
}

/** The files, then those of the neighbours that they call, directly or not. */
export function withCalled(files: WorkflowFile[], neighbours: WorkflowFile[]): WorkflowFile[] {
  const needed = new Set(files);
  for (const file of needed) {
    const called = namesCalledBy(file);
    for (const other of neighbours)
      if (called.includes(other.compiled?.definition.name ?? "")) needed.add(other);
  }
  return [...needed];
}

/** The version that is registered last is the latest, so this is the order to register in. */
export function oldestFirst(files: WorkflowFile[]): WorkflowFile[] {
  const versionOf = ({ compiled }: WorkflowFile): string => String(compiled?.definition.version ?? "");
  return files.toSorted((a, b) => versionOf(a).localeCompare(versionOf(b), "en", { numeric: true }));
}

/** A code workflow is registered only when its worker starts, which may be after the server. So it is taken on trust. */
export function callablesOf(files: WorkflowFile[]): Callable[] {
  const written = oldestFirst(files)
    .reverse()
    .flatMap(({ compiled }) =>
      compiled
        ? [{ name: compiled.definition.name, version: compiled.definition.version?.toString(), compiled }]
        : [],
    );
  const inCode = [...new Set(files.flatMap(({ callsCode = [] }) => callsCode))]
    .filter((name) => !written.some((callable) => callable.name === name))
    .map((name) => ({ name, version: undefined, compiled: undefined }));
  return [...written, ...inCode];
}
