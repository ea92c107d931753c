import { randomUUID } from "node:crypto";
import { constants, type Stats } from "node:fs";
import { type FileHandle, lstat, open, readdir, rename, rm, rmdir, unlink } from "node:fs/promises";
import { dirname, join, sep } from "node:path";
import { FailureError, failure } from "@waybill/protocol";
import { errnoOf, refusal } from "./errors.ts";

// Every path here has come from `Roots`.

export interface Entry {
  path: string;
  stats: Stats;
}

export function tooLarge(what: string, limit: number, setting: string): FailureError {
  return new FailureError(
    failure("LIMIT_EXCEEDED", `${what} is over ${setting} (${limit}). Raise it, or use less.`),
  );
}

export function unlessMissing(error: unknown): undefined {
  if (errnoOf(error) !== "ENOENT") throw error;
  return undefined;
}

/** Opening a FIFO can block a thread for ever, and a device is not data. */
export function refuseSpecial({ path, stats }: Entry): void {
  if (!(stats.isFile() || stats.isDirectory() || stats.isSymbolicLink()))
    throw refusal("WRONG_FILE_TYPE", `${path} is a FIFO, socket or device. Name a file or a folder.`);
}

export async function inspect(path: string): Promise<Stats> {
  const stats = await lstat(path);
  refuseSpecial({ path, stats });
  return stats;
}

/** What is there, if anything, provided that it is a file. */
export async function existingFile(path: string): Promise<Stats | undefined> {
  const stats = await inspect(path).catch(unlessMissing);
  if (stats?.isDirectory()) throw refusal("WRONG_FILE_TYPE", `${path} is a folder. Name a file.`);
  return stats;
}

export async function withFile<Result>(
  path: string,
  flags: number,
  use: (file: FileHandle, stats: Stats) => Promise<Result>,
): Promise<Result> {
  await existingFile(path);
  // The two flags and the second look cover a link or a FIFO that has been put there since.
  const file = await open(path, flags | constants.O_NOFOLLOW | constants.O_NONBLOCK, 0o644);
  try {
    const stats = await file.stat();
    refuseSpecial({ path, stats });
    return await use(file, stats);
  } finally {
    await file.close();
  }
}

/** Makes a change to a folder's names outlast a power cut, on the file systems that can. */
export async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, constants.O_RDONLY | constants.O_DIRECTORY).catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}

/** Has `create` make a draft beside `path`, then renames it, so that a reader sees the old or the new. */
export async function replace(path: string, create: (draft: string) => Promise<void>): Promise<void> {
  const draft = join(dirname(path), `.waybill-${randomUUID()}.tmp`);
  try {
    await create(draft);
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    // The draft's name would mean nothing to whoever reads the failure.
    if (error instanceof Error && "syscall" in error)
      error.message = error.message.replace(draft, () => path);
    throw error;
  }
  await syncFolder(dirname(path));
}

export function replaceFile(
  path: string,
  content: Buffer | AsyncIterable<Buffer>,
  mode: number,
  signal: AbortSignal,
): Promise<void> {
  return replace(path, async (draft) => {
    const file = await open(draft, "wx", 0o600);
    try {
      for await (const chunk of Buffer.isBuffer(content) ? [content] : content)
        await file.writeFile(chunk, { signal });
      await file.chmod(mode & 0o777);
      await file.sync();
    } finally {
      await file.close();
    }
    signal.throwIfAborted();
  });
}

/** In order of name, each folder before what it holds. Links are not followed. */
export async function* walk(folder: string, recursive: boolean, signal: AbortSignal): AsyncGenerator<Entry> {
  for (const name of (await readdir(folder)).sort()) {
    signal.throwIfAborted();
    const path = join(folder, name);
    const stats = await lstat(path).catch(unlessMissing);
    if (!stats) continue;
    yield { path, stats };
    if (recursive && stats.isDirectory()) yield* walk(path, true, signal);
  }
}

/** Unlike `rm`, it can be stopped part of the way. The path is bytes, because a name need not be UTF-8. */
export async function removeTree(path: Buffer, signal: AbortSignal): Promise<void> {
  const stats = await lstat(path).catch(unlessMissing);
  signal.throwIfAborted();
  if (!stats?.isDirectory()) return unlink(path).catch(unlessMissing);
  for (const name of (await readdir(path, "buffer").catch(unlessMissing)) ?? [])
    await removeTree(Buffer.concat([path, Buffer.from(sep), name]), signal);
  await rmdir(path).catch(unlessMissing);
}
