import { constants } from "node:fs";
import { mkdir, rmdir } from "node:fs/promises";
import { dirname } from "node:path";
import { Type } from "@sinclair/typebox";
import { closed, type FieldError, field } from "@waybill/protocol";
import { defineFsAction, flag, pathField } from "./define.ts";
import {
  existingFile,
  inspect,
  removeTree,
  replaceFile,
  syncFolder,
  tooLarge,
  unlessMissing,
  withFile,
} from "./files.ts";

const contentFields = {
  path: pathField("The file"),
  content: Type.String({ description: "What to write." }),
  encoding: Type.Optional(
    field.oneOf(["text", "base64"], {
      default: "text",
      description: "How `content` is given. Text is written as UTF-8.",
    }),
  ),
  createDirs: flag("Makes any missing folders above the file."),
};

const Written = Type.Object({
  path: Type.String(),
  size: Type.Integer({ description: "Of the whole file." }),
});

interface Content {
  content: string;
  encoding?: "text" | "base64";
}

function bytesOf({ content, encoding }: Content): Buffer {
  return Buffer.from(content, encoding === "base64" ? "base64" : "utf8");
}

/** Node skips what it cannot decode, which would write a damaged file. */
function checkContent({ content, encoding }: Content): FieldError[] {
  const damaged = encoding === "base64" && !/^[\w+/-]*={0,2}$/.test(content.replace(/\s/g, ""));
  return damaged ? [{ path: "/content", message: "is not base64" }] : [];
}

export const write = defineFsAction({
  name: "fs.write",
  description:
    "Creates or replaces a file in one step: a reader sees the old content or the new, never a part.",
  input: Type.Object(
    {
      ...contentFields,
      mode: Type.Optional(
        Type.Integer({
          minimum: 0,
          maximum: 0o777,
          description:
            "Permissions, such as 384 for 0600. Without it a file keeps its own, and a new one gets 0644.",
        }),
      ),
    },
    closed,
  ),
  output: Written,
  idempotent: true,
  check: checkContent,
  async run(input, { roots, settings, signal }) {
    const path = await roots.target(input.path);
    const bytes = bytesOf(input);
    if (bytes.length > settings.fsMaxBytes)
      throw tooLarge("The content's size", settings.fsMaxBytes, "fsMaxBytes");
    const before = await existingFile(path);
    signal.throwIfAborted();
    if (input.createDirs) await mkdir(dirname(path), { recursive: true });
    await replaceFile(path, bytes, input.mode ?? before?.mode ?? 0o644, signal);
    return { path, size: bytes.length };
  },
});

export const append = defineFsAction({
  name: "fs.append",
  description: "Adds to the end of a file, and creates the file if it is missing.",
  input: Type.Object(contentFields, closed),
  output: Written,
  idempotent: false,
  check: checkContent,
  async run(input, { roots, settings, signal }) {
    const path = await roots.target(input.path);
    const bytes = bytesOf(input);
    const before = await existingFile(path);
    if ((before?.size ?? 0) + bytes.length > settings.fsMaxBytes)
      throw tooLarge(`The size that ${path} would have`, settings.fsMaxBytes, "fsMaxBytes");
    signal.throwIfAborted();
    if (input.createDirs) await mkdir(dirname(path), { recursive: true });
    const size = await withFile(
      path,
      constants.O_WRONLY | constants.O_APPEND | constants.O_CREAT,
      async (file) => {
        signal.throwIfAborted();
        // One system call unless it comes up short, so that appends at the same time do not interleave.
        for (let done = 0; done < bytes.length; ) done += (await file.write(bytes, done)).bytesWritten;
        await file.sync();
        return (await file.stat()).size;
      },
    );
    if (!before) await syncFolder(dirname(path));
    return { path, size };
  },
});

export const remove = defineFsAction({
  name: "fs.delete",
  description: "Deletes a file or folder. Of a symbolic link it deletes only the link.",
  input: Type.Object(
    { path: pathField("What to delete"), recursive: flag("Deletes a folder with all that it holds.") },
    closed,
  ),
  output: Type.Object({
    path: Type.String(),
    deleted: Type.Boolean({ description: "False if there was nothing to delete." }),
  }),
  idempotent: true,
  async run({ path: written, recursive = false }, { roots, signal }) {
    const path = await roots.entry(written);
    const stats = await inspect(path).catch(unlessMissing);
    if (!stats) return { path, deleted: false };
    signal.throwIfAborted();
    await (stats.isDirectory() && !recursive ? rmdir(path) : removeTree(Buffer.from(path), signal));
    await syncFolder(dirname(path));
    return { path, deleted: true };
  },
});
