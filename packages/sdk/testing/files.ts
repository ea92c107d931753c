import { fileURLToPath } from "node:url";
import {
  callablesOf,
  isFolder,
  neighboursOf,
  oldestFirst,
  readWorkflowFiles,
  type WorkflowFile,
  withCalled,
  workflowFilesIn,
} from "@waybill/host";
import { type Orchestrator, parseWorkflow } from "@waybill/orchestrator";
import { DEFAULT_TENANT } from "@waybill/protocol";
import { formatDiagnostic, LOCAL_CALLER, type Settings } from "@waybill/runtime";
import { TestError } from "./errors.ts";

/** Whether it stands for a file, where a workflow's name could stand too. */
export function isFileSource(source: string | URL): boolean {
  return source instanceof URL || /[\n/\\{]|\.(ya?ml|json)$/i.test(source);
}

/** Registers files, folders and texts, with the neighbours that they call. Gives those that were asked for. */
export async function registerFiles(
  { workflows }: Orchestrator,
  sources: (string | URL)[],
  settings: Settings,
): Promise<{ name: string; version: string }[]> {
  const isText = (source: string | URL): source is string =>
    typeof source === "string" && /\n|^\{/.test(source);
  const paths = sources
    .filter((source) => !isText(source))
    .map((source) => (source instanceof URL ? fileURLToPath(source) : source))
    .flatMap((path) => (isFolder(path) ? workflowFilesIn(path) : path));
  const onDisk = await readWorkflowFiles(paths, settings);
  const own: WorkflowFile[] = [
    ...sources.filter(isText).map((text) => ({ path: "(text)", ...parseWorkflow(text, settings) })),
    ...onDisk,
  ];
  // What the test has given stands in for a neighbour of the same name.
  const { items: known } = await workflows.list(LOCAL_CALLER, { limit: 1000 });
  const taken = new Set(
    [...known, ...callablesOf(own).filter(({ compiled }) => compiled)].map(({ name }) => name),
  );
  const neighbours = await neighboursOf(onDisk, settings);
  const files = withCalled(
    own,
    neighbours.filter(({ compiled }) => !taken.has(compiled?.definition.name ?? "")),
  );

  const siblings = callablesOf(files);
  const registered = [];
  for (const file of oldestFirst(files)) {
    const { errors } = file.check(await workflows.surroundings(DEFAULT_TENANT, file.compiled, siblings));
    if (errors.length > 0) {
      const lines = errors.map((error) => formatDiagnostic(file.path, error));
      if (errors.some(({ path }) => path.endsWith("/action")))
        lines.push("An action that is not built in is known once it has a mock in `actions`.");
      throw new TestError("INVALID_WORKFLOW", lines.join("\n"));
    }
    const registration = await workflows.register(LOCAL_CALLER, file, siblings);
    if (own.includes(file)) registered.push(registration);
  }
  return registered;
}
