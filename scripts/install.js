import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

// pnpm 11 needs Node 22.
const PNPM = "pnpm@10.34.9";

export const root = join(import.meta.dirname, "..");

/**
 * Installs the workspace with pnpm, fetched through npx, unless this lock file is already installed
 * for this version of Node.
 * @returns {void}
 */
export function install() {
  const stampFile = join(root, "node_modules", ".waybill-installed");
  const stamp = createHash("sha256")
    .update(readFileSync(join(root, "pnpm-lock.yaml")))
    .update(process.versions.modules)
    .digest("hex");
  if (existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp) return;

  console.error("Installing dependencies. If SQLite has to be compiled, this takes about two minutes.");
  const flags = ["--frozen-lockfile", "--prod=false", "--config.confirmModulesPurge=false"];
  const { status } = spawnSync("npx", ["--yes", PNPM, "install", ...flags], {
    cwd: root,
    // Standard output belongs to the command that was asked for, such as `npm pack --json`.
    stdio: ["ignore", process.stderr, process.stderr],
    shell: process.platform === "win32",
  });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(stampFile, stamp);
}
