import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import type { Sandbox } from "../harness/sandbox.ts";
import { launchServer } from "../harness/servers.ts";
import type { Session, System, Workload } from "../harness/workload.ts";
import { commandsFor, ECHO, echoOn } from "../systems/commands.ts";
import { onPostgres } from "../systems/postgres.ts";
import { RESTATE_SETUP, startRestate } from "../systems/restate.ts";
import { MANY } from "../systems/seeding.ts";
import { storeWith } from "../systems/stored-runs.ts";
import { eventsStored, readMetrics, startWaybill } from "../systems/waybill.ts";

const SLEEP = commandsFor("core.sleep");

async function withBuiltInOrchestrator(sandbox: Sandbox, env?: Record<string, string>): Promise<Session> {
  const client = await startWaybill(sandbox, env);
  return {
    perform: echoOn(client),
    settle: (sent) => eventsStored(sandbox, client, sent),
  };
}

const waybill: System = {
  name: "waybill",
  description:
    "`serve` on SQLite with default settings, until the built-in orchestrator has stored every event; `core.echo` is pure, so its run is stored in one commit",
  start: withBuiltInOrchestrator,
};

const waybillImpure: System = {
  name: "waybill-impure",
  description:
    "the same with `core.sleep` of 0 ms, which is not pure: its run is committed before it starts and again when it ends",
  async start(sandbox) {
    const client = await startWaybill(sandbox);
    return {
      async perform() {
        const id = randomUUID();
        const reply = await client.post(SLEEP.path, SLEEP.envelope(id, '{"ms":0}'));
        const { status, result, correlationId } = JSON.parse(reply);
        assert(status === "succeeded" && result.ms === 0 && correlationId === id, reply);
      },
      settle: (sent) => eventsStored(sandbox, client, sent),
    };
  },
};

const waybillFull: System = {
  name: "waybill-full",
  description: `as \`waybill\`, with ${MANY.toLocaleString("en-US")} finished runs in the stores, each with its delivery, its event and its place in the feed`,
  start: async (sandbox) =>
    withBuiltInOrchestrator(sandbox, { WAYBILL_DATA: (await storeWith(MANY)).folder }),
};

const waybillPosting: System = {
  name: "waybill-posting",
  description:
    "as `waybill`, until every event has been posted to a receiver in another process, one POST each",
  async start(sandbox) {
    const port = await launchServer(sandbox, "receiver", { fixture: true });
    const receiver = sandbox.connect(port);
    await sandbox.until("the receiver", () => receiver.get("/"));
    const client = await startWaybill(sandbox, {
      OPENACT_STEPFLOW_EVENT_ENDPOINT: `http://127.0.0.1:${port}/`,
    });
    return {
      perform: echoOn(client),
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
  description: `${RESTATE_SETUP}; an idempotency key on each call, and no event; the memory is that of its server and the service together`,
  async start(sandbox) {
    const ingress = await startRestate(sandbox);
    return {
      async perform(serial) {
        const id = randomUUID();
        const body = ECHO.envelope(id, `{"serial":${serial}}`);
        const reply = await ingress.post("/core/echo", body, ["idempotency-key", id]);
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
    return { perform: echoOn(client) };
  },
};

export const commands: Workload = {
  name: "commands",
  description: "durable `core.echo` commands over HTTP",
  size: 20_000,
  systems: [
    waybill,
    waybillFull,
    waybillImpure,
    waybillPosting,
    { ...onPostgres(withBuiltInOrchestrator), share: 1 / 2 },
    restate,
    ceiling,
  ],
  baselines: [restate.name, ceiling.name],
};
