import assert from "node:assert/strict";
import { join } from "node:path";
import type { Client } from "../harness/client.ts";
import { freePort } from "../harness/ports.ts";
import type { Sandbox } from "../harness/sandbox.ts";
import type { Session } from "../harness/workload.ts";

const LAUNCHER = join(import.meta.dirname, "..", "..", "bin", "waybill.js");

/** The built `waybill serve` on SQLite, with no setting changed but the port and those in `env`. */
export async function startWaybill(sandbox: Sandbox, env: Record<string, string> = {}): Promise<Client> {
  const port = await freePort();
  const args = [...sandbox.profiling, LAUNCHER, "serve", "--port", String(port)];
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

/** Resolves once the built-in orchestrator has stored exactly this many events, and none is owed. */
export function eventsStored(sandbox: Sandbox, client: Client, count: number): Promise<void> {
  return sandbox.until("one event for each command", async () => {
    const metrics = await readMetrics(client);
    assert.equal(metrics.get('waybill_events_received_total{duplicate="false"}'), count);
    assert.equal(metrics.get("waybill_executor_outbox_pending"), 0);
  });
}

/** Registers a workflow. The session runs it to its end for each operation, and checks its output. */
export async function workflowSession(
  sandbox: Sandbox,
  client: Client,
  definition: object,
  commands: number,
  exchange: (serial: number) => { input: object; output: unknown },
): Promise<Session> {
  await client.post("/api/v1/workflows", JSON.stringify({ name: "bench", ...definition }));
  return {
    async perform(serial) {
      const { input, output } = exchange(serial);
      const reply = await client.post("/api/v1/workflows/bench/executions", JSON.stringify({ input }), [
        "prefer",
        "wait=55",
      ]);
      assert.deepEqual(JSON.parse(reply).output, output, reply.slice(0, 500));
    },
    settle: (performed) => eventsStored(sandbox, client, performed * commands),
  };
}
