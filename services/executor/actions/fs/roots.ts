import { readlink, realpath } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import { refusal } from "./errors.ts";

/** As many as Linux follows. */
const MAX_LINKS = 40;

export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** Like `realpath`, but the end need not exist: a dangling link leads to where its target would be. */
async function canonical(path: string, budget = { links: MAX_LINKS }): Promise<string> {
  const real = await realpath(path).catch(() => undefined);
  if (real !== undefined) return real;
  if (dirname(path) === path) return path;
  const parent = await canonical(dirname(path), budget);
  const entry = join(parent, basename(path));
  const target = await readlink(entry).catch(() => undefined);
  if (target === undefined) return entry;
  if (budget.links-- === 0)
    throw refusal("BAD_PATH", `The symbolic links at ${path} form a loop. Remove one.`);
  return canonical(resolve(parent, target), budget);
}

/**
 * The folders that paths are confined to. What it returns has no link among its parents, and is what callers
 * must use: the path as written could lead somewhere else.
 */
export class Roots {
  readonly #folders: string[];
  readonly #setting: string;

  private constructor(folders: string[], setting: string) {
    this.#folders = folders;
    this.#setting = setting;
  }

  /** Made for each run, because a root may be a link that each deployment points elsewhere. */
  static async of(folders: string[], setting: string): Promise<Roots> {
    return new Roots(await Promise.all(folders.map((folder) => canonical(resolve(folder)))), setting);
  }

  /** Where a path leads, following every link. */
  async target(written: string): Promise<string> {
    return this.#confined(written, await canonical(this.#absolute(written)));
  }

  /** A name that is to be removed or replaced. If it is a link, this is the link itself. */
  async entry(written: string): Promise<string> {
    const absolute = this.#absolute(written);
    const path = this.#confined(written, join(await canonical(dirname(absolute)), basename(absolute)));
    if (this.#folders.some((root) => isWithin(path, root)))
      throw refusal(
        "PATH_DENIED",
        `"${written}" is or holds one of ${this.#setting}. Name something inside it.`,
      );
    return path;
  }

  #absolute(written: string): string {
    return resolve(this.#folders[0] ?? sep, written);
  }

  #confined(written: string, path: string): string {
    if (this.#folders.some((root) => isWithin(root, path))) return path;
    throw refusal(
      "PATH_DENIED",
      `"${written}" leads outside what the setting ${this.#setting} allows. Use a path inside it; symbolic links count as where they lead.`,
    );
  }
}
