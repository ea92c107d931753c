import { constants } from "node:fs";
import { mkdir, readlink, rename, rm, symlink } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { Type } from "@sinclair/typebox";
import { closed } from "@waybill/protocol";
import { defineFsAction, type FsContext, flag, pathField } from "./define.ts";
import { errnoOf, refusal } from "./errors.ts";
import {
  type Entry,
  existingFile,
  inspect,
  refuseSpecial,
  replace,
  replaceFile,
  syncFolder,
  tooLarge,
  unlessMissing,
  walk,
  withFile,
} from "./files.ts";
import { isWithin } from "./roots.ts";

const Transfer = Type.Object(
  {
    src: pathField("The file or folder"),
    dst: pathField("Its new path, with its name"),
    createDirs: flag("Makes any missing folders above `dst`."),
  },
  closed,
);

const Transferred = Type.Object({
  src: Type.String(),
  dst: Type.String(),
  size: Type.Integer({
    description: "Of the file, or of the files copied from a folder. 0 for a moved folder.",
  }),
  isDir: Type.Boolean(),
});

/** Looks at both ends, and makes room. */
async function prepare(src: string, dst: string, signal: AbortSignal, createDirs = false): Promise<Entry> {
  const stats = await inspect(src);
  if (isWithin(src, dst)) throw refusal("BAD_PATH", `${dst} is ${src} or inside it. Choose another \`dst\`.`);
  await inspect(dst).catch(unlessMissing);
  signal.throwIfAborted();
  if (createDirs) await mkdir(dirname(dst), { recursive: true });
  return { path: src, stats };
}

/** All that a copy would take, so that one past the limits is refused before it writes anything. */
async function survey(
  source: Entry,
  { settings, signal }: FsContext,
): Promise<{ entries: Entry[]; size: number }> {
  const entries = [source];
  if (source.stats.isDirectory()) {
    for await (const entry of walk(source.path, true, signal)) {
      refuseSpecial(entry);
      if (entries.length > settings.fsMaxEntries)
        throw tooLarge(`The number of entries in ${source.path}`, settings.fsMaxEntries, "fsMaxEntries");
      entries.push(entry);
    }
  }
  const size = entries.reduce((sum, { stats }) => sum + (stats.isFile() ? stats.size : 0), 0);
  if (size > settings.fsMaxBytes)
    throw tooLarge(`The size of ${source.path}`, settings.fsMaxBytes, "fsMaxBytes");
  return { entries, size };
}

async function copyEntry({ path, stats }: Entry, to: string, { roots, signal }: FsContext): Promise<void> {
  // Each destination is confined by itself, because a folder that is merged into may hold links.
  if (stats.isSymbolicLink()) {
    const target = await readlink(path);
    return replace(await roots.entry(to), (draft) => symlink(target, draft));
  }
  const target = await roots.target(to);
  if (stats.isDirectory()) {
    const before = await inspect(target).catch(unlessMissing);
    if (!before?.isDirectory()) await mkdir(target, (stats.mode & 0o777) | 0o700);
    return syncFolder(dirname(target));
  }
  await existingFile(target);
  return withFile(path, constants.O_RDONLY, (file) => {
    // No more than was surveyed, even if the file is still growing.
    const content =
      stats.size === 0 ? Buffer.alloc(0) : file.createReadStream({ end: stats.size - 1, autoClose: false });
    return replaceFile(target, content, stats.mode, signal);
  });
}

async function copyTree(source: Entry, dst: string, context: FsContext): Promise<number> {
  const { entries, size } = await survey(source, context);
  for (const entry of entries) {
    context.signal.throwIfAborted();
    await copyEntry(entry, join(dst, relative(source.path, entry.path)), context);
  }
  return size;
}

export const copy = defineFsAction({
  name: "fs.copy",
  description:
    "Copies a file, or a folder with all that it holds. Files at `dst` are replaced; folders are merged.",
  input: Transfer,
  output: Transferred,
  idempotent: true,
  async run(input, context) {
    const [src, dst] = [await context.roots.target(input.src), await context.roots.target(input.dst)];
    const source = await prepare(src, dst, context.signal, input.createDirs);
    return { src, dst, size: await copyTree(source, dst, context), isDir: source.stats.isDirectory() };
  },
});

export const move = defineFsAction({
  name: "fs.move",
  description: "Moves or renames a file or folder. A file at `dst` is replaced.",
  input: Transfer,
  output: Transferred,
  // A second time, it would find nothing at `src`.
  idempotent: false,
  async run(input, context) {
    const [src, dst] = [await context.roots.entry(input.src), await context.roots.entry(input.dst)];
    const source = await prepare(src, dst, context.signal, input.createDirs);
    try {
      await rename(src, dst);
    } catch (error) {
      if (errnoOf(error) !== "EXDEV") throw error;
      await copyTree(source, dst, context);
      await rm(src, { recursive: true });
    }
    await Promise.all([syncFolder(dirname(src)), syncFolder(dirname(dst))]);
    const isDir = source.stats.isDirectory();
    return { src, dst, size: isDir ? 0 : source.stats.size, isDir };
  },
});
