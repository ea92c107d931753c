import { join } from "node:path";
import { build, type Plugin } from "esbuild";
import { PEERS_FOLDER } from "./peers.ts";
import { freePort } from "./ports.ts";
import type { Program, Sandbox } from "./sandbox.ts";

/** The workspace's own packages are TypeScript, so they are the only ones to be bundled. */
const librariesStayOutside: Plugin = {
  name: "libraries stay outside",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^[^./]/ }, ({ path, kind }) =>
      kind === "entry-point" || path.startsWith("@waybill/") ? undefined : { external: true },
    ),
};

/**
 * Starts `bench/servers/{name}.ts` and returns the port that it was given. It is compiled first,
 * because a TypeScript loader would add to its memory, and to beside the peers, so that it can import them.
 */
export async function launchServer(
  sandbox: Sandbox,
  name: string,
  { flags = [], ...extras }: Pick<Program, "env" | "fixture"> & { flags?: string[] } = {},
): Promise<number> {
  const outfile = join(PEERS_FOLDER, "servers", `${name}.mjs`);
  await build({
    entryPoints: [join(import.meta.dirname, "..", "servers", `${name}.ts`)],
    outfile,
    bundle: true,
    plugins: [librariesStayOutside],
    platform: "node",
    format: "esm",
  });
  const port = await freePort();
  sandbox.launch({ name, command: process.execPath, args: [...flags, outfile, String(port)], ...extras });
  return port;
}
