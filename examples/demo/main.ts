// Starts Waybill and a small shop on loopback, runs fulfil-order over the HTTP API, and prints what happened.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { timelineLine } from "../../packages/cli/index.ts";
import { BOTH_SERVICES, startServer } from "../../packages/host/index.ts";
import { defaultSettings, silentLogger, systemPlatform } from "../../packages/runtime/index.ts";
import type { ExecutionView, HistoryEntry } from "../../services/orchestrator/index.ts";
import { openShop } from "./shop.ts";

const data = mkdtempSync(join(tmpdir(), "waybill-demo-"));
const settings = {
  ...defaultSettings(),
  data,
  port: 0,
  workflows: join(import.meta.dirname, "..", "workflows"),
};
const shop = await openShop();
const waybill = await startServer({
  services: BOTH_SERVICES,
  settings,
  platform: systemPlatform(silentLogger()),
  env: {},
});

async function api<Body>(path: string, init?: RequestInit): Promise<Body> {
  const response = await fetch(`${waybill.url}/api/v1${path}`, init);
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()) as Body;
}

try {
  console.log(`Running fulfil-order on ${waybill.url} against a shop on ${shop.url}\n`);
  const execution = await api<ExecutionView>("/workflows/fulfil-order/executions", {
    method: "POST",
    headers: { Prefer: "wait=30" },
    body: JSON.stringify({ input: { shop: shop.url, order: "A-1001" }, correlationId: "order-A-1001" }),
  });
  const history = await api<{ items: HistoryEntry[] }>(`/executions/${execution.id}/history`);
  for (const entry of history.items) console.log(timelineLine(entry, execution.createdAt));

  const runs = await api<{ items: { runId: string; target: string; status: string }[] }>(
    "/orchestrator/runs?correlationId=order-A-1001",
  );
  console.log("\nThe executor's runs for the correlationId order-A-1001:");
  for (const { runId, target, status } of runs.items.reverse())
    console.log(`  ${runId}  ${status.padEnd(9)}  ${target}`);
  console.log(
    `\nThe execution is ${execution.status}: ${JSON.stringify(execution.output ?? execution.error)}`,
  );
  process.exitCode = execution.status === "completed" ? 0 : 1;
} finally {
  await waybill.stop();
  shop.close();
  rmSync(data, { recursive: true });
}
