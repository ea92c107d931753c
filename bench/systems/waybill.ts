import { join } from "node:path";
import type { Client } from "../harness/client.ts";
import { freePort } from "../harness/ports.ts";
import type { Sandbox } from "../harness/sandbox.ts";

const LAUNCHER = join(import.meta.dirname, "..", "..", "bin", "waybill.js");

/** The built `waybill serve` on SQLite, with no setting changed but the port and those in `env`. */
export async function startWaybill(sandbox: Sandbox, env: Record<string, string> = {}): Promise<Client> {
  const port = await freePort();
  const profiling = sandbox.profileFolder ? ["--cpu-prof", `--cpu-prof-dir=${sandbox.profileFolder}`] : [];
  const args = [...profiling, LAUNCHER, "serve", "--port", String(port)];
  sandbox.launch({ name: "waybill", command: process.execPath, args, env });
  const client = sandbox.connect(port);
  await sandbox.until("Waybill to be ready", () => client.get("/readyz"));
  return client;
}

/** Each value at `/metrics`, by its series as written there: `name` or `name{label="value"}`. */
export async function readMetrics(client: Client): Promise<Map<string, number>> {
  const samples = (await client.get("/metrics")).matchAll(/^(waybill_.*) (\S+)$/gm);
  return new Map(Array.from(samples, ([, series = "", value]) => [series, Number(value)]));
}
