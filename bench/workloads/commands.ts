import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { actionTrn, COMMAND_SCHEMA_VERSION, EXECUTE_COMMAND } from "../../protocol/index.ts";
import type { Client } from "../harness/client.ts";
import type { Sandbox } from "../harness/sandbox.ts";
import { launchServer } from "../harness/servers.ts";
import type { Session, System, Workload } from "../harness/workload.ts";
import { onPostgres } from "../systems/postgres.ts";
import { RESTATE_SETUP, startRestate } from "../systems/restate.ts";
import { eventsStored, readMetrics, startWaybill } from "../systems/waybill.ts";

const TARGET = actionTrn("default", "core.echo");
const EXECUTE_PATH = `/actions/${encodeURIComponent(TARGET)}/execute`;
const SHARED_FIELDS = JSON.stringify({
  schemaVersion: COMMAND_SCHEMA_VERSION,
  timestamp: new Date().toISOString(),
  command: EXECUTE_COMMAND,
  source: "trn:stepflow:default:engine",
  target: TARGET,
  tenant: "default",
}).slice(1, -1);

/** Every system gets this body. Ids are random, since ascending ones would flatter an index. */
function envelope(id: string, serial: number): string {
  const traceId = id.replaceAll("-", "");
  return `{${SHARED_FIELDS},"id":"${id}","traceId":"${traceId}","parameters":{"input":{"serial":${serial}}}}`;
}

function executeOn(client: Client): Session["perform"] {
  return async (serial) => {
    const reply = await client.post(EXECUTE_PATH, envelope(randomUUID(), serial));
    const { status, result }: { status: string; result?: { serial: number } } = JSON.parse(reply);
    assert(status === "succeeded" && result?.serial === serial, reply);
  };
}

async function withBuiltInOrchestrator(sandbox: Sandbox, env?: Record<string, string>): Promise<Session> {
  const client = await startWaybill(sandbox, env);
  return {
    perform: executeOn(client),
    settle: (sent) => eventsStored(sandbox, client, sent),
  };
}

const waybill: System = {
  name: "waybill",
  description:
    "`serve` on SQLite with default settings, until the built-in orchestrator has stored every event",
  start: withBuiltInOrchestrator,
};

const waybillPosting: System = {
  name: "waybill-posting",
  description: "the same, until every event has been posted to a receiver in another process, one POST each",
  async start(sandbox) {
    const port = await launchServer(sandbox, "receiver", { fixture: true });
    const receiver = sandbox.connect(port);
    await sandbox.until("the receiver", () => receiver.get("/"));
    const client = await startWaybill(sandbox, {
      OPENACT_STEPFLOW_EVENT_ENDPOINT: `http://127.0.0.1:${port}/`,
    });
    return {
      perform: executeOn(client),
      settle: (sent) =>
        sandbox.until("one event for each command", async () => {
          assert.deepEqual(JSON.parse(await receiver.get("/")), { events: sent, commands: sent });
          assert.equal((await readMetrics(client)).get("waybill_executor_outbox_pending"), 0);
        }),
    };
  },
};

const restate: System = {
  name: "restate",
  description: `${RESTATE_SETUP}; an idempotency key on each call, and no event`,
  async start(sandbox) {
    const ingress = await startRestate(sandbox);
    return {
      async perform(serial) {
        const id = randomUUID();
        const reply = await ingress.post("/core/echo", envelope(id, serial), ["idempotency-key", id]);
        assert(JSON.parse(reply).serial === serial, reply);
      },
    };
  },
};

const ceiling: System = {
  name: "ceiling",
  description: "Hono and ajv, with no storage, log or event",
  async start(sandbox) {
    const client = sandbox.connect(await launchServer(sandbox, "ceiling"));
    await sandbox.until("the server", () => client.get("/readyz"));
    return { perform: executeOn(client) };
  },
};

export const commands: Workload = {
  name: "commands",
  description: "durable `core.echo` commands over HTTP",
  size: 20_000,
  systems: [waybill, waybillPosting, onPostgres(withBuiltInOrchestrator), restate, ceiling],
  baselines: [restate.name, ceiling.name],
};
