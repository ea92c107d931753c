import { existsSync } from "node:fs";
import { isAbsolute, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { describeThrown } from "@waybill/protocol";
import { StartupError } from "@waybill/runtime";
import type { Workflow } from "@waybill/sdk";
import { noteUserCode } from "./exit.ts";

export type Sdk = typeof import("@waybill/sdk");

export interface Loader {
  /** The one that the modules import, so that its errors are instances of the classes that they know. */
  sdk: Sdk;
  /** Throws a `StartupError` that names the file and the line. */
  load(path: string): Promise<Record<string, unknown>>;
}

/** Loads TypeScript and JavaScript. `waybill` is the project's own copy, or this one if it has none. */
export async function loaderFor(folder: string, { testing = false } = {}): Promise<Loader> {
  noteUserCode();
  const { createJiti } = await import("jiti");
  const from = resolve(folder, "index.js");
  const installed = async <Module>(name: string): Promise<Module | undefined> => {
    const url = createJiti(from).esmResolve(name, { try: true });
    return url === undefined ? undefined : import(url);
  };
  const sdk = (await installed<Sdk>("waybill")) ?? (await import("@waybill/sdk"));
  const virtualModules: Record<string, object> = { waybill: sdk };
  if (testing)
    virtualModules["waybill/testing"] =
      (await installed("waybill/testing")) ?? (await import("@waybill/sdk/testing"));
  // With no node_modules its cache would be in the shared temporary folder, where others could put code.
  const jiti = createJiti(from, { virtualModules, tsconfigPaths: true, fsCache: false });
  return {
    sdk,
    async load(path) {
      if (!existsSync(path)) throw new StartupError(`Cannot load ${path}: there is no such file.`);
      return jiti.import<Record<string, unknown>>(resolve(path)).catch((error: unknown) => {
        throw new StartupError(describeFault(path, error));
      });
    },
  };
}

/** What a module exports singly, as its default, or in lists. */
function workflowsIn(exported: Record<string, unknown>, { isWorkflow }: Sdk): Workflow[] {
  // In CommonJS, the module itself may be the workflow or the list, and its default is its exports.
  const own = exported?.default;
  const places = [own, ...Object.values(exported ?? {}), ...Object.values(own ?? {})];
  return [...new Set(places.flat().filter(isWorkflow))];
}

/** The workflows of these modules, and of one name the oldest version first. */
export async function loadWorkflows({ sdk, load }: Loader, paths: string[]): Promise<Workflow[]> {
  const found = new Map<string, { workflow: Workflow; path: string }>();
  const faults = new Set<string>();
  for (const path of paths) {
    const exported = await load(path).catch((error: Error) => void faults.add(error.message));
    for (const workflow of workflowsIn(exported ?? {}, sdk)) {
      const label = `"${workflow.name}"${workflow.config.version ? ` at version ${workflow.config.version}` : ""}`;
      const first = found.get(label) ?? { workflow, path };
      found.set(label, first);
      if (first.workflow.run !== workflow.run)
        faults.add(
          `${path}: ${label} is also defined in ${first.path}\n  hint: Rename one, give each its own version, or --ignore a file.`,
        );
    }
  }
  if (faults.size > 0) throw new StartupError([...faults].join("\n"));
  return [...found.values()]
    .map(({ workflow }) => workflow)
    .sort((a, b) => (a.config.version ?? "").localeCompare(b.config.version ?? "", "en", { numeric: true }));
}

/** The place is the first in the error that is in the user's code, which may be a module that `path` imports. */
function describeFault(path: string, error: unknown): string {
  const text = error instanceof Error ? `${error.message}\n${error.stack}` : "";
  const ownFolder = fileURLToPath(new URL(".", import.meta.url));
  const places = [...text.matchAll(/((?:file:\/\/|[A-Z]:\\|(?<![^\s(])\/)[^\n()]*?\.[cm]?[jt]s):(\d+)/g)];
  const [file, line] =
    places
      .map(([, place = "", line]) => [place.startsWith("file:") ? fileURLToPath(place) : place, line])
      .find(
        ([place = ""]) =>
          isAbsolute(place) && !place.includes("node_modules") && !place.startsWith(ownFolder),
      ) ?? [];
  const [reason = ""] = describeThrown(error).split("\n");
  if (!file) return `${path}: cannot be loaded: ${reason.trim()}`;
  return `${relative(".", file)}:${line}: cannot be loaded: ${reason.trim()}`;
}
