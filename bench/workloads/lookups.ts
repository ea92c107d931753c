import assert from "node:assert/strict";
import type { Client } from "../harness/client.ts";
import type { System, Workload } from "../harness/workload.ts";
import { idsOf, MANY } from "../systems/seeding.ts";
import { storeWith } from "../systems/stored-runs.ts";
import { startWaybill } from "../systems/waybill.ts";

const FEW = 10_000;
const RUNS = "/api/v1/orchestrator/runs";

/** `n` is one of the stored runs, another each time. */
type Read = (client: Client, n: number, stored: number) => Promise<void>;

function workload(name: string, description: string, size: number, read: Read): Workload {
  const among = (stored: number): System => ({
    name: `${stored}-runs`,
    description: `\`serve\` on SQLite with ${stored.toLocaleString("en-US")} runs, each with its event and its delivery`,
    async start(sandbox) {
      const { folder, runs } = await storeWith(stored);
      const client = await startWaybill(sandbox, { WAYBILL_DATA: folder });
      // A large prime stride spreads the reads over the whole store.
      return { perform: (serial) => read(client, (serial * 611_953) % stored, runs) };
    },
  });
  return {
    name,
    description,
    size,
    serial: true,
    systems: [among(FEW), among(MANY)],
    baselines: [`${FEW}-runs`],
  };
}

/** Reads should not slow down as the store grows: a ratio of 0.5 is twice the time. */
export const lookups: Workload[] = [
  workload("lookup-run", "a run by its id", 4000, async (client, n) => {
    const { id: runId, correlationId } = idsOf(n);
    assert.equal(JSON.parse(await client.get(`${RUNS}/${runId}`)).correlationId, correlationId);
  }),
  workload("lookup-correlation", "the timeline of a correlation id", 2000, async (client, n) => {
    const { id: runId, correlationId } = idsOf(n);
    const { items } = JSON.parse(await client.get(`/api/v1/correlations/${correlationId}`));
    assert.deepEqual([items.length, items[1].runId], [6, runId]);
  }),
  workload("list-runs", "the first page of 100 runs", 500, async (client) => {
    assert.equal(JSON.parse(await client.get(RUNS)).items.length, 100);
  }),
  workload(
    "overview",
    "the overview of seven days, which covers every run",
    200,
    async (client, _n, stored) => {
      assert.equal(JSON.parse(await client.get("/api/v1/overview?window=7d")).runs.total, stored);
    },
  ),
];
