import assert from "node:assert/strict";
import type { Client } from "../harness/client.ts";
import { installPeers } from "../harness/peers.ts";
import type { Sandbox } from "../harness/sandbox.ts";
import { launchServer } from "../harness/servers.ts";
import type { Session, System, Workload } from "../harness/workload.ts";
import { STEPS } from "../servers/counting.ts";
import { onPostgres } from "../systems/postgres.ts";
import { RESTATE_SETUP, startRestate } from "../systems/restate.ts";
import { startWaybill } from "../systems/waybill.ts";

const SDK_URL = new URL("../../dist/index.js", import.meta.url).href;
const DBOS_VERSION = "5.3.0";
const OPENWORKFLOW_VERSION = "0.10.1";
/** OpenWorkflow's default is 1. Each of its polls makes a query for every free slot, so more would slow it. */
const CONCURRENCY = "64";
/** Keeps the rounds of the slowest systems about as long as the others'. */
const SHARE = 1 / 4;

function countingAt(client: Client, path: string): Session {
  return {
    async perform(serial) {
      assert.equal(await client.post(path, JSON.stringify({ serial })), String(serial + STEPS));
    },
  };
}

async function startProgram(
  sandbox: Sandbox,
  name: string,
  env: Record<string, string>,
  flags?: string[],
): Promise<Client> {
  const client = sandbox.connect(await launchServer(sandbox, name, { env, flags }));
  await sandbox.until(`${name} to be ready`, () => client.get("/"));
  return client;
}

function startSdk(sandbox: Sandbox, env: Record<string, string> = {}): Promise<Client> {
  return startProgram(sandbox, "waybill-code", { SDK_URL, ...env }, sandbox.profiling);
}

const connected: System = {
  name: "waybill",
  description: "`serve` on SQLite, and a connected worker in another process, both with default settings",
  async start(sandbox) {
    const server = await startWaybill(sandbox);
    await startSdk(sandbox, { WAYBILL_URL: server.url });
    return {
      async perform(serial) {
        const body = JSON.stringify({ input: { serial } });
        const reply = await server.post("/api/v1/workflows/count/executions", body, ["prefer", "wait=55"]);
        assert.equal(JSON.parse(reply).output, serial + STEPS, reply);
      },
    };
  },
};

const embedded: System = {
  name: "waybill-embedded",
  description: "`Waybill.embedded` on SQLite and its worker in one process, with default settings",
  start: async (sandbox) => countingAt(await startSdk(sandbox), "/"),
};

const embeddedOnPostgres: System = {
  ...onPostgres(async (sandbox, _env, url) =>
    countingAt(await startSdk(sandbox, { DATABASE_URL: url }), "/"),
  ),
  name: "waybill-embedded-postgres",
  description: "the same on a PostgreSQL that shares the cores; its memory is not counted",
};

const restate: System = {
  name: "restate",
  description: `${RESTATE_SETUP}; a service handler with one \`ctx.run\` for each step, and no idempotency key`,
  start: async (sandbox) => countingAt(await startRestate(sandbox), "/code/count"),
};

function library(name: string, packages: Record<string, string>, description: string): System {
  const system = onPostgres(async (sandbox, _env, url) => {
    installPeers(packages);
    return countingAt(await startProgram(sandbox, name, { DATABASE_URL: url, CONCURRENCY }), "/");
  });
  return { ...system, name, description, share: SHARE };
}

const dbos = library(
  "dbos",
  { "@dbos-inc/dbos-sdk": DBOS_VERSION },
  `DBOS ${DBOS_VERSION} on the same PostgreSQL with its default of 10 connections and no tracing; workflows are called ` +
    "directly, so there is no queue and no polling",
);

const openworkflow = library(
  "openworkflow",
  { openworkflow: OPENWORKFLOW_VERSION, postgres: "3.4.9" },
  `OpenWorkflow ${OPENWORKFLOW_VERSION} on the same PostgreSQL with its default of 10 connections and a concurrency of ` +
    `${CONCURRENCY}; a result is read when its function returns, not at the next one-second poll; an idle worker ` +
    "waits 50 ms or more, which has no setting",
);

export const code: Workload = {
  name: "code",
  description: `no-op steps of ${STEPS}-step functions that are started and awaited over HTTP; the latencies are of whole executions`,
  size: 48_000,
  systems: [connected, embedded, embeddedOnPostgres, restate, dbos, openworkflow].map((system) => ({
    ...system,
    itemsPerOperation: STEPS,
    mostAlone: 50,
  })),
  baselines: [restate.name, [dbos.name, openworkflow.name]],
};
