import { join } from "node:path";
import { root } from "./install.js";

/**
 * The console's files, for `dist/`. Preact is bundled in, so the package does not depend on it.
 * @returns {Promise<{ path: string, contents: Uint8Array }[]>}
 */
export async function consoleFiles() {
  const { build } = await import("esbuild");
  const app = join(root, "packages", "console", "app");
  const { outputFiles } = await build({
    absWorkingDir: app,
    entryPoints: ["main.tsx", "styles/index.css", "icon.svg"].map((source) => ({
      in: source,
      out: "console",
    })),
    outdir: join(root, "dist"),
    tsconfig: join(app, "tsconfig.json"),
    loader: { ".svg": "copy" },
    banner: { js: "/*! Includes Preact: MIT License, Copyright (c) 2015-present Jason Miller */" },
    bundle: true,
    minify: true,
    format: "esm",
    target: ["chrome123", "firefox121", "safari17.5"],
    write: false,
  });
  return outputFiles;
}
