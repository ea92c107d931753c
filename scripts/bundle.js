import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { consoleFiles } from "./bundle-console.js";
import { root } from "./install.js";

const dist = join(root, "dist");

/** Resolved by path, because a `git+` install runs npm, which does not link the workspace. */
const workspace = {
  "@waybill/protocol": "./protocol/index.ts",
  "@waybill/runtime": "./packages/runtime/index.ts",
  "@waybill/runtime/time": "./packages/runtime/time/index.ts",
  "@waybill/host": "./packages/host/index.ts",
  "@waybill/console": "./packages/console/index.ts",
  "@waybill/sdk": "./packages/sdk/index.ts",
  "@waybill/sdk/testing": "./packages/sdk/testing/index.ts",
  "@waybill/sdk/family": "./packages/sdk/family.ts",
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
      testing: "packages/sdk/testing/index.ts",
      "writer-thread": "packages/runtime/database/sqlite/writer-thread.js",
      "sqlite-child": "services/executor/actions/sql/sqlite-child.js",
      "jq-child": "services/executor/actions/data/jq-child.js",
    },
    outdir: "dist",
    alias: workspace,
    packages: "external",
    bundle: true,
    // So that importing the SDK does not load the services.
    splitting: true,
    platform: "node",
    format: "esm",
    target: "node20.19",
    sourcemap: true,
    write: false,
  });
  outputFiles.push(.../** @type {typeof outputFiles} */ (await consoleFiles()));
  mkdirSync(dist, { recursive: true });
  // Renamed into place, the shared parts first, so a process that starts during a build finds whole files.
  for (const file of outputFiles.toSorted((a, b) => Number(isShared(b.path)) - Number(isShared(a.path)))) {
    const partial = `${file.path}.${process.pid}`;
    writeFileSync(partial, file.contents);
    renameSync(partial, file.path);
  }
  removeStaleParts();
  declareTypes();
}

/** @param {string} path @returns {boolean} */
function isShared(path) {
  return /-[A-Z0-9]{8}\.js(\.map)?$/.test(path);
}

/**
 * A process from the last build may yet load one, so they stay for a while.
 * @returns {void}
 */
function removeStaleParts() {
  for (const path of readdirSync(dist).map((name) => join(dist, name))) {
    const writtenAt = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (isShared(path) && writtenAt < Date.now() - 600_000) rmSync(path, { force: true });
  }
}

/**
 * The SDK's public types name no other package of the workspace, so its files can be declared one by one.
 * @returns {void}
 */
function declareTypes() {
  const sdk = join(root, "packages", "sdk");
  const sources = readdirSync(sdk, { withFileTypes: true })
    .filter(({ name }) => name !== "node_modules")
    .flatMap((entry) =>
      entry.isDirectory()
        ? readdirSync(join(sdk, entry.name)).map((name) => join(entry.name, name))
        : entry.name,
    )
    .filter((name) => /(?<!\.test)\.ts$/.test(name));
  const tsc = join(root, "node_modules", "typescript", "bin", "tsc");
  const flags = "--ignoreConfig --declaration --emitDeclarationOnly --noCheck --noResolve --stripInternal";
  execFileSync(process.execPath, [tsc, ...flags.split(" "), "--outDir", join(dist, "types"), ...sources], {
    cwd: sdk,
    stdio: ["ignore", process.stderr, process.stderr],
  });
}
