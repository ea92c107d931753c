import { readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";

export function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** The files in a folder and up to `depth` levels below it, in a stable order. Never hidden ones, or dependencies. */
export function filesIn(
  folder: string,
  depth = Infinity,
  skips = (_path: string): boolean => false,
  visited = new Set<string>(),
): string[] {
  // A link may lead back to a folder above it.
  const real = realpathSync(folder);
  if (depth < 0 || visited.has(real)) return [];
  visited.add(real);
  return readdirSync(folder)
    .filter((name) => !name.startsWith(".") && name !== "node_modules")
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => !skips(path))
    .flatMap((path) => (isFolder(path) ? filesIn(path, depth - 1, skips, visited) : path));
}
