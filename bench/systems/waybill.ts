import assert from "node:assert/strict";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import type { Client } from "../harness/client.ts";
import { freePort } from "../harness/ports.ts";
import { inSandbox, type Sandbox } from "../harness/sandbox.ts";
import type { Session } from "../harness/workload.ts";

type Service = "executor" | "orchestrator";

const LAUNCHER = join(import.meta.dirname, "..", "..", "bin", "waybill.js");

/** The built `waybill serve` on SQLite, with no setting changed but the port and those in `env`. */
export async function startWaybill(sandbox: Sandbox, env: Record<string, string> = {}): Promise<Client> {
  return launch(sandbox, "serve", await freePort(), env);
}

/** The two services as a process each, which talk over HTTP. */
export async function startApart(sandbox: Sandbox): Promise<Record<Service, Client>> {
  const [executorPort, orchestratorPort] = [await freePort(), await freePort()];
  const [executor, orchestrator] = await Promise.all([
    launch(sandbox, "executor", executorPort, {
      WAYBILL_ORCHESTRATOR_URL: `http://127.0.0.1:${orchestratorPort}`,
    }),
    launch(sandbox, "orchestrator", orchestratorPort, {
      WAYBILL_EXECUTOR_URL: `http://127.0.0.1:${executorPort}`,
    }),
  ]);
  return { executor, orchestrator };
}

async function launch(
  sandbox: Sandbox,
  command: Service | "serve",
  port: number,
  env: Record<string, string>,
): Promise<Client> {
  const name = `waybill-${command}`;
  const args = [...sandbox.profiling, LAUNCHER, command, "--port", String(port)];
  sandbox.launch({ name, command: process.execPath, args, env });
  const client = sandbox.connect(port);
  await sandbox.until(`${name} to be ready`, () => client.get("/readyz"));
  return client;
}

/** Runs a server on this data folder for as long as the work takes. */
export function serving<Result>(
  folder: string,
  work: (client: Client, sandbox: Sandbox) => Promise<Result>,
): Promise<Result> {
  return inSandbox(`A server on ${folder}`, undefined, async (sandbox) =>
    work(await startWaybill(sandbox, { WAYBILL_DATA: folder }), sandbox),
  );
}

/** Only while no server is using the folder. */
export function openStore(folder: string, service: Service): Sqlite.Database {
  return new Sqlite(join(folder, `${service}.db`), { fileMustExist: true });
}

/** Each value at `/metrics`, by its series as written there: `name` or `name{label="value"}`. */
export async function readMetrics(client: Client): Promise<Map<string, number>> {
  const samples = (await client.get("/metrics")).matchAll(/^(waybill_.*) (\S+)$/gm);
  return new Map(Array.from(samples, ([, series = "", value]) => [series, Number(value)]));
}

/** Resolves once the orchestrator has stored exactly this many events, and the executor owes none. */
export function eventsStored(
  sandbox: Sandbox,
  client: Client,
  count: number,
  executor = client,
): Promise<void> {
  return sandbox.until("one event for each command", async () => {
    const metrics = await readMetrics(client);
    assert.equal(metrics.get('waybill_events_received_total{duplicate="false"}'), count);
    const owing = executor === client ? metrics : await readMetrics(executor);
    assert.equal(owing.get("waybill_executor_outbox_pending"), 0);
  });
}

/** Registers a workflow. The session runs it to its end for each operation, and checks its output. */
export async function workflowSession(
  sandbox: Sandbox,
  client: Client,
  definition: object,
  commands: number,
  exchange: (serial: number) => { input: object; output: unknown },
  executor = client,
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
    settle: (performed) => eventsStored(sandbox, client, performed * commands, executor),
  };
}
