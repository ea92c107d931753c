import assert from "node:assert/strict";
import type { Client } from "../harness/client.ts";
import type { Sandbox } from "../harness/sandbox.ts";
import type { Session, System, Workload } from "../harness/workload.ts";
import { chainOf } from "../servers/chain.ts";
import { STEPS } from "../servers/counting.ts";
import { onPostgres } from "../systems/postgres.ts";
import { RESTATE_SETUP, startRestate } from "../systems/restate.ts";
import { startApart, startWaybill, workflowSession } from "../systems/waybill.ts";

/** Keeps the rounds of the slowest systems about as long as the others'. */
const SHARE = 1 / 2;

function chainOn(sandbox: Sandbox, orchestrator: Client, executor?: Client): Promise<Session> {
  const exchange = (serial: number) => ({ input: { serial }, output: { serial } });
  return workflowSession(sandbox, orchestrator, { steps: chainOf(STEPS) }, STEPS, exchange, executor);
}

async function start(sandbox: Sandbox, env?: Record<string, string>): Promise<Session> {
  return chainOn(sandbox, await startWaybill(sandbox, env));
}

const waybill: System = { name: "waybill", description: "`serve` on SQLite with default settings", start };

const apart: System = {
  name: "waybill-apart",
  description: "`orchestrator` and `executor` as two processes on SQLite, with commands and events over HTTP",
  async start(sandbox) {
    const { orchestrator, executor } = await startApart(sandbox);
    return chainOn(sandbox, orchestrator, executor);
  },
};

const restate: System = {
  name: "restate",
  description: `${RESTATE_SETUP}; a handler that calls another service once for each step, with no idempotency key and no event`,
  share: SHARE,
  async start(sandbox) {
    const ingress = await startRestate(sandbox);
    return {
      async perform(serial) {
        const input = JSON.stringify({ serial });
        assert.equal(await ingress.post("/workflow/chain", input), input);
      },
    };
  },
};

export const workflows: Workload = {
  name: "workflows",
  description: `action steps of ${STEPS}-step workflows that are started and awaited over HTTP; the latencies are of whole executions`,
  size: 15_000,
  systems: [waybill, apart, { ...onPostgres(start), share: SHARE }, restate].map((system) => ({
    ...system,
    itemsPerOperation: STEPS,
    mostAlone: 30,
  })),
  baselines: [restate.name],
};
