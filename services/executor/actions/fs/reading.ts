import { isUtf8 } from "node:buffer";
import { constants, type Stats } from "node:fs";
import { basename } from "node:path";
import { buffer } from "node:stream/consumers";
import { Type } from "@sinclair/typebox";
import { closed, field, type JsonObject } from "@waybill/protocol";
import { defineFsAction, flag, pathField } from "./define.ts";
import { refusal } from "./errors.ts";
import { inspect, tooLarge, walk, withFile } from "./files.ts";
import { matchesGlob } from "./glob.ts";

const SNIFFED_BYTES = 8192;

const facts = { path: Type.String(), size: Type.Integer(), modifiedAt: field.time(), isDir: Type.Boolean() };

function factsOf(path: string, stats: Stats): JsonObject {
  return { path, size: stats.size, modifiedAt: stats.mtime.toISOString(), isDir: stats.isDirectory() };
}

export const read = defineFsAction({
  name: "fs.read",
  description: "Reads a file, as text or base64.",
  input: Type.Object(
    {
      path: pathField("The file"),
      encoding: Type.Optional(
        field.oneOf(["auto", "text", "base64"], {
          default: "auto",
          description: "`auto` is text, unless the file is not UTF-8 or has a NUL in its first 8 KiB.",
        }),
      ),
    },
    closed,
  ),
  output: Type.Object({
    path: Type.String(),
    content: Type.String(),
    encoding: field.oneOf(["text", "base64"]),
    size: Type.Integer(),
  }),
  idempotent: true,
  async run({ path: written, encoding = "auto" }, { roots, settings, signal }) {
    const path = await roots.target(written);
    const setting = settings.fsMaxBytes <= settings.maxResultBytes ? "fsMaxBytes" : "maxResultBytes";
    const limit = settings[setting];
    // The size that a file reports may be out of date, so the read itself stops one byte past the limit.
    const bytes = await withFile(path, constants.O_RDONLY, (file) =>
      buffer(file.createReadStream({ end: limit, autoClose: false })),
    );
    signal.throwIfAborted();
    if (bytes.length > limit) throw tooLarge(`The size of ${path}`, limit, setting);

    if (encoding === "text" && !isUtf8(bytes))
      throw refusal(
        "WRONG_FILE_TYPE",
        `${path} is not UTF-8 text. Read it with the encoding base64 or auto.`,
      );
    const asText =
      encoding === "auto"
        ? isUtf8(bytes) && !bytes.subarray(0, SNIFFED_BYTES).includes(0)
        : encoding === "text";
    const content = bytes.toString(asText ? "utf8" : "base64");
    return { path, content, encoding: asText ? "text" : "base64", size: bytes.length };
  },
});

export const list = defineFsAction({
  name: "fs.list",
  description: "Lists a folder, in order of name. Symbolic links in it are listed but not followed.",
  input: Type.Object(
    {
      path: pathField("The folder"),
      pattern: Type.Optional(
        Type.String({
          maxLength: 256,
          pattern: "^[^/]+$",
          hint: "It matches names, so it has no slash. To look in subfolders, set `recursive`.",
          description: "A glob that an entry's name must match, with `*`, `?` and `[a-z]`.",
        }),
      ),
      recursive: flag("Lists its subfolders too."),
    },
    closed,
  ),
  output: Type.Object({
    path: Type.String(),
    entries: Type.Array(Type.Object({ name: Type.String(), ...facts })),
  }),
  idempotent: true,
  async run({ path: written, pattern = "*", recursive = false }, { roots, settings, signal }) {
    const folder = await roots.target(written);
    const entries: JsonObject[] = [];
    for await (const { path, stats } of walk(folder, recursive, signal)) {
      const name = basename(path);
      if (matchesGlob(pattern, name)) entries.push({ name, ...factsOf(path, stats) });
      if (entries.length > settings.fsMaxEntries)
        throw tooLarge(`The number of entries in ${folder}`, settings.fsMaxEntries, "fsMaxEntries");
    }
    return { path: folder, entries };
  },
});

export const stat = defineFsAction({
  name: "fs.stat",
  description: "Gives the size, time and permissions of a file or folder.",
  input: Type.Object({ path: pathField("The file or folder") }, closed),
  output: Type.Object({ ...facts, permissions: Type.String({ description: "In octal, such as `0644`." }) }),
  idempotent: true,
  async run({ path: written }, { roots }) {
    const path = await roots.target(written);
    const stats = await inspect(path);
    return { ...factsOf(path, stats), permissions: (stats.mode & 0o7777).toString(8).padStart(4, "0") };
  },
});
