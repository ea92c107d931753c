import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const PEERS_FOLDER = join(import.meta.dirname, "..", ".peers");

/** Installs these exact versions outside the workspace, unless they are there already. */
export function installPeers(versions: Record<string, string>): void {
  const missing = Object.entries(versions)
    .filter(([name, version]) => installedVersion(name) !== version)
    .map(([name, version]) => `${name}@${version}`);
  if (missing.length === 0) return;

  console.error(`Installing ${missing.join(" and ")} into bench/.peers.`);
  mkdirSync(PEERS_FOLDER, { recursive: true });
  // Without a manifest here, npm would climb to the workspace and install into that.
  const manifest = join(PEERS_FOLDER, "package.json");
  if (!existsSync(manifest)) writeFileSync(manifest, '{ "private": true }\n');
  const flags = ["--save-exact", "--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund"];
  const { status } = spawnSync("npm", ["install", "--prefix", ".", ...flags, ...missing], {
    cwd: PEERS_FOLDER,
    env: { ...process.env, SCARF_ANALYTICS: "false" },
    stdio: ["ignore", process.stderr, process.stderr],
  });
  if (status !== 0) throw new Error("npm could not install the peers. Leave them out with --systems.");
}

function installedVersion(name: string): string | undefined {
  const manifest = join(PEERS_FOLDER, "node_modules", name, "package.json");
  return existsSync(manifest) ? JSON.parse(readFileSync(manifest, "utf8")).version : undefined;
}
