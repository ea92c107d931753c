import { existsSync, readdirSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import { type Callable, type ParsedWorkflow, parseWorkflow } from "@waybill/orchestrator";
import { decodeText, describeThrown } from "@waybill/protocol";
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

/** The files in a folder and up to `depth` levels below it that may be workflows, going by their names. */
export function candidatesIn(folder: string, depth = Infinity): string[] {
  return filesIn(folder, depth).filter(
    (path) => WORKFLOW_FILE.test(path) && !NOT_A_WORKFLOW.test(basename(path)),
  );
}

/** The workflow files among those, in a stable order: all but the data that is kept with workflows. */
export function workflowFilesIn(folder: string, depth = Infinity): string[] {
  const paths = candidatesIn(folder, depth);
  const homes = paths.filter(hasOwnFolder).map((path) => resolve(dirname(path)) + sep);
  // An OpenSOP process finds its templates anywhere in the folder.
  if (paths.some(isProcess)) homes.push(resolve(folder) + sep);
  const isAtHome = (path: string): boolean => homes.some((home) => resolve(path).startsWith(home));
  return paths.filter((path) => hasOwnFolder(path) || isProcess(path) || !isData(path, isAtHome(path)));
}

function isProcess(path: string): boolean {
  return /\.sop\.ya?ml$/i.test(path);
}

function hasOwnFolder(path: string): boolean {
  return basename(path).toLowerCase() === "workflow.json";
}

/**
 * Data has no steps, and is either in the folder of a workflow.json or of OpenSOP files, or JSON with no
 * name. Anything else may be a workflow with a fault, which must be reported.
 */
function isData(path: string, atHome: boolean): boolean {
  if (!atHome && !/\.json$/i.test(path)) return false;
  try {
    const text = decodeText(readFileSync(path));
    if (/\b(steps|opensop)["']?\s*:/.test(text)) return false;
    return atHome || JSON.parse(text)?.name === undefined;
  } catch {
    return false;
  }
}

/** Those beside it, and for a workflow.json, those of the folders beside its own. */
function workflowFilesAround(path: string): string[] {
  const above = join(dirname(path), "..");
  const cousins = hasOwnFolder(path)
    ? readdirSync(above).map((name) => join(above, name, basename(path)))
    : [];
  return [...workflowFilesIn(dirname(path), 0), ...cousins.filter((cousin) => existsSync(cousin))];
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
    const parsed = await readFile(path).then((bytes) => parseWorkflow(bytes, settings, path), unreadable);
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
  const onePerFolder = new Map(places.map(({ path }) => [`${dirname(path)} ${hasOwnFolder(path)}`, path]));
  const beside = [...onePerFolder.values()].flatMap(workflowFilesAround);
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
