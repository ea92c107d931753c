import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";

export const FILE_TYPES = {
  "console.js": "text/javascript; charset=utf-8",
  "console.css": "text/css; charset=utf-8",
  "console.svg": "image/svg+xml",
};

export type FileName = keyof typeof FILE_TYPES;

interface Loaded {
  plain: Uint8Array;
  gzipped: Uint8Array;
  etag: string;
}

const loaded = new Map<FileName, Loaded>();
let bundled: Promise<{ path: string; contents: Uint8Array }[]> | undefined;

export async function fileResponse(name: FileName, { headers: asked }: Request): Promise<Response> {
  const { plain, gzipped, etag } = loaded.get(name) ?? (await load(name));
  const headers = {
    "Content-Type": FILE_TYPES[name],
    "Cache-Control": "no-cache",
    "X-Content-Type-Options": "nosniff",
    ETag: etag,
    Vary: "Accept-Encoding",
  };
  if (asked.get("if-none-match") === etag) return new Response(null, { status: 304, headers });
  return /\bgzip\b(?!;q=0(?![.\d]))/.test(asked.get("accept-encoding") ?? "")
    ? new Response(gzipped, { headers: { ...headers, "Content-Encoding": "gzip" } })
    : new Response(plain, { headers });
}

async function load(name: FileName): Promise<Loaded> {
  const plain = await read(name);
  const etag = `W/"${createHash("sha256").update(plain).digest("base64url")}"`;
  const file = { plain, gzipped: await promisify(gzip)(plain), etag };
  loaded.set(name, file);
  return file;
}

/** A built server has the files beside it. One that runs from source bundles them, so that they are never stale. */
async function read(name: FileName): Promise<Uint8Array> {
  if (!import.meta.url.endsWith(".ts")) return readFile(new URL(name, import.meta.url));
  const script = new URL("../../scripts/bundle-console.js", import.meta.url).href;
  bundled ??= import(script).then(({ consoleFiles }) => consoleFiles());
  const file = (await bundled).find(({ path }) => basename(path) === name);
  if (!file) throw new Error(`The console's bundle has no ${name}.`);
  return file.contents;
}
