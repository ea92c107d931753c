import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import type { Client } from "../harness/client.ts";
import type { Probe, Subject } from "../harness/workload.ts";
import { idsOf, MANY, type Recipe, seed } from "../systems/seeding.ts";
import { openStore, serving, startWaybill } from "../systems/waybill.ts";

type Key = "startMs" | "peakRssMb" | "idleCpuPercent" | "lateMs";

const SETTLE_MS = 1000;
/** As long as the slowest of the server's frequent sweeps, so that each falls inside it. */
const IDLE_MS = 10_000;
/** Long enough for the server to be running when the timer falls due. */
const WAKE_IN_MS = 2500;

const definition = {
  name: "nap",
  steps: [
    { id: "nap", sleep: "30d" },
    { id: "after", action: "core.echo", with: "${{ inputs }}" },
  ],
};

const sleeper: Recipe = {
  what: "sleeping executions",
  spreadMs: 0,
  async original(client, sandbox) {
    const { correlationId } = idsOf(-1);
    await client.post("/api/v1/workflows", JSON.stringify(definition));
    const start = JSON.stringify({ correlationId, input: { order: correlationId } });
    const { id, traceId, status } = JSON.parse(await client.post("/api/v1/workflows/nap/executions", start));
    assert.equal(status, "waiting");
    await sandbox.until("the feed", async () =>
      assert((await client.get("/api/v1/events?after=oldest")).includes(id)),
    );
    return { id, correlationId, traceId };
  },
};

async function execution(client: Client, n: number): Promise<Record<string, unknown>> {
  return JSON.parse(await client.get(`/api/v1/executions/${idsOf(n).id}`));
}

/** Brings one sleeper's time forward, in its timer and in its history, and returns how late it ends. */
async function wake(folder: string, n: number): Promise<number> {
  const { id, correlationId } = idsOf(n);
  const db = openStore(folder, "orchestrator");
  const was = db
    .prepare<[string], number>("SELECT wake_at FROM waits WHERE execution_id = ?")
    .pluck()
    .get(id);
  assert(was, `The execution ${id} has no timer.`);
  const wakeAt = Date.now() + WAKE_IN_MS;
  db.prepare("UPDATE waits SET wake_at = ? WHERE execution_id = ?").run(wakeAt, id);
  db.prepare("UPDATE history SET data = replace(data, ?, ?) WHERE execution_id = ?").run(
    new Date(was).toISOString(),
    new Date(wakeAt).toISOString(),
    id,
  );
  db.close();

  return serving(folder, async (client, sandbox) => {
    await sandbox.until("the sleeper to end", async () => assert((await execution(client, n)).endedAt));
    const { status, output, endedAt } = await execution(client, n);
    assert.deepEqual({ status, output }, { status: "completed", output: { order: correlationId } });
    assert.equal((await execution(client, 0)).status, "waiting");
    const lateMs = Date.parse(String(endedAt)) - wakeAt;
    assert(lateMs >= 0, `It woke ${-lateMs} ms early.`);
    return lateMs;
  });
}

function among(name: string, count: number): Subject<Key> {
  let folder: string | undefined;
  let woken = 0;
  return {
    name,
    description: `\`serve\` on SQLite with ${count.toLocaleString("en-US")} executions in a sleep of 30 days`,
    async observe(sandbox) {
      folder ??= await seed(sleeper, count);
      // Either way, one start that is not timed comes first.
      const lateMs = await (count > 0
        ? wake(folder, Math.floor(count / 2) + woken++)
        : serving(folder, async () => Number.NaN));

      const launchedAt = performance.now();
      await startWaybill(sandbox, { WAYBILL_DATA: folder });
      const startMs = performance.now() - launchedAt;
      await sleep(SETTLE_MS);
      const before = sandbox.cpuMs();
      await sleep(IDLE_MS);
      const idleCpuPercent = ((sandbox.cpuMs() - before) / IDLE_MS) * 100;
      return { startMs, idleCpuPercent, lateMs, peakRssMb: sandbox.peakRssMb() };
    },
  };
}

export const sleepers: Probe<Key> = {
  name: "sleepers",
  description: `a server that starts and is left idle for ${IDLE_MS / 1000} s; in each round one sleeper is woken and checked`,
  size: 1,
  columns: {
    startMs: { title: "Until ready, ms" },
    peakRssMb: { title: "Peak RSS MB" },
    idleCpuPercent: { title: "Idle CPU, % of a core", decimals: 1 },
    lateMs: { title: "From due to ended, ms" },
  },
  systems: [among("empty", 0), among("sleeping", MANY)],
};
