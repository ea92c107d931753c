import { execFileSync } from "node:child_process";
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./install.js";

/** Resolved by path, because a `git+` install runs npm, which does not link the workspace. */
const workspace = {
  "@waybill/protocol": "./protocol/index.ts",
  "@waybill/runtime": "./packages/runtime/index.ts",
  "@waybill/executor": "./services/executor/index.ts",
  "@waybill/orchestrator": "./services/orchestrator/index.ts",
};

/**
 * Bundles the workspace's own code into `dist/`. Libraries stay ordinary dependencies.
 * @returns {Promise<void>}
 */
export async function bundle() {
  const { build } = await import("esbuild");
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: {
      cli: "packages/cli/main.ts",
      index: "packages/sdk/index.ts",
      "writer-thread": "packages/runtime/database/sqlite/writer-thread.js",
      "sqlite-child": "services/executor/actions/sql/sqlite-child.js",
      "jq-child": "services/executor/actions/data/jq-child.js",
    },
    outdir: "dist",
    alias: workspace,
    packages: "external",
    bundle: true,
    platform: "node",
    format: "esm",
    target: "node20.19",
    sourcemap: true,
    write: false,
  });
  mkdirSync(join(root, "dist"), { recursive: true });
  const tsc = join(root, "node_modules", "typescript", "bin", "tsc");
  const declare = [
    "--ignoreConfig",
    "--declaration",
    "--emitDeclarationOnly",
    "--outDir",
    "dist",
    "packages/sdk/index.ts",
  ];
  execFileSync(process.execPath, [tsc, ...declare], {
    cwd: root,
    stdio: ["ignore", process.stderr, process.stderr],
  });
  // Renamed into place, so a process that starts during a build never loads half a file.
  for (const file of outputFiles) {
    const partial = `${file.path}.${process.pid}`;
    writeFileSync(partial, file.contents);
    renameSync(partial, file.path);
  }
}
