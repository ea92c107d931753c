import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import type { Client } from "../harness/client.ts";
import { ECHO } from "./commands.ts";
import { idsOf, type Recipe, seed } from "./seeding.ts";
import { eventsStored, openStore, serving } from "./waybill.ts";

const MOST_TALLY_POLLS = 1200;

const endedRun: Recipe = {
  what: "finished runs",
  // Inside the retention period.
  spreadMs: 6 * 86_400_000,
  async original(client, sandbox) {
    const { commandId, correlationId, traceId } = idsOf(-1);
    const command = { ...JSON.parse(ECHO.envelope(commandId, '{"order":7}')), traceId, correlationId };
    const { runId } = JSON.parse(await client.post(ECHO.path, JSON.stringify(command)));
    await eventsStored(sandbox, client, 1);
    await sandbox.until("the feed", async () =>
      assert((await client.get("/api/v1/events?after=oldest")).includes(runId)),
    );
    return { id: runId, commandId, correlationId, traceId };
  },
};

const folders = new Map<number, string>();
/** How many runs each folder held when its server last caught up. */
const tallied = new Map<string, number>();

/**
 * A data folder with at least this many ended runs. It is made once, so it also holds what earlier
 * rounds have added; `runs` counts them all.
 */
export async function storeWith(count: number): Promise<{ folder: string; runs: number }> {
  const folder = folders.get(count) ?? (await seed(endedRun, count));
  folders.set(count, folder);
  const db = openStore(folder, "executor");
  const runs = db.prepare<[], number>("SELECT COUNT(*) FROM orchestrator_runs").pluck().get() ?? 0;
  db.close();
  assert(runs >= count, `The store holds ${runs} runs, not ${count}.`);
  if (tallied.get(folder) !== runs) await serving(folder, (client) => catchUp(client, runs));
  tallied.set(folder, runs);
  return { folder, runs };
}

/** Otherwise a round would share the server with its counting of the runs that came before. */
async function catchUp(client: Client, runs: number): Promise<void> {
  for (let poll = 0; poll < MOST_TALLY_POLLS; poll++) {
    await sleep(500);
    if (JSON.parse(await client.get("/api/v1/overview?window=7d")).runs.total === runs) return sleep(500);
  }
  throw new Error("Gave up waiting for the overview to count the stored runs.");
}
