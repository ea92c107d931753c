import { readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, resolve, sep } from "node:path";
import { matchesPattern, type Settings } from "@waybill/runtime";

/** Where a file lives, which is all that an importer may know of the world. Paths are absolute. */
export interface Home {
  /** Absent if it was sent as text. */
  file?: string;
  /** The `workflows` folder. */
  root?: string;
  /** Whether the executor is in this process, and so sees the same folders. */
  sharedWithExecutor: boolean;
  /** Whether expressions may read this environment variable. */
  allowsEnv(name: string): boolean;
  /** A file that it names, looked for in the root and then beside it. Never one outside both. */
  find(path: string): Found | undefined;
}

export interface Found {
  path: string;
  /** From the root if it is in there, else from the file's folder. */
  relative: string;
  read(): Uint8Array;
}

export function homeOf(path: string | undefined, { workflows, executorUrl, allowEnv = [] }: Settings): Home {
  const file = path === undefined ? undefined : resolve(path);
  const root = workflows === undefined ? undefined : resolve(workflows);
  return {
    file,
    root,
    sharedWithExecutor: !executorUrl,
    allowsEnv: (name) => allowEnv.some((pattern) => matchesPattern(pattern, name)),
    find(written) {
      const folders = [root, file && dirname(file)].flatMap((folder) => (folder && real(folder)) || []);
      const found = folders
        .flatMap((folder) => real(resolve(folder, written)) ?? [])
        .find((each) => folders.some((folder) => each.startsWith(folder + sep)) && statSync(each).isFile());
      if (found === undefined) return undefined;
      const folder = folders.find((each) => found.startsWith(each + sep)) ?? "";
      const relative = found.slice(folder.length + 1).replaceAll(sep, "/");
      return { path: found, relative, read: () => readFileSync(found) };
    },
  };
}

function real(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}
