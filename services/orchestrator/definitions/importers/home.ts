import { readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, resolve, sep } from "node:path";
import type { Settings } from "@waybill/runtime";

/** Where a file lives, which is all that an importer may know of the world. Paths are absolute. */
export interface Home {
  /** Absent if it was sent as text. */
  file?: string;
  /** The `workflows` folder. */
  root?: string;
  /** Whether the executor is in this process, and so sees the same folders. */
  sharedWithExecutor: boolean;
  /** A file that it names, looked for in the root and then beside it. Never one outside both. */
  find(path: string): { path: string; read(): Uint8Array } | undefined;
}

export function homeOf(path: string | undefined, { workflows, executorUrl }: Settings): Home {
  const file = path === undefined ? undefined : resolve(path);
  const root = workflows === undefined ? undefined : resolve(workflows);
  return {
    ...{ file, root, sharedWithExecutor: !executorUrl },
    find(written) {
      const folders = [root, file && dirname(file)].flatMap((folder) => (folder && real(folder)) || []);
      const found = folders
        .flatMap((folder) => real(resolve(folder, written)) ?? [])
        .find((each) => folders.some((folder) => each.startsWith(folder + sep)) && statSync(each).isFile());
      return found === undefined ? undefined : { path: found, read: () => readFileSync(found) };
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
