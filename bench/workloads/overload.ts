import { hash } from "node:crypto";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CONNECTIONS, DEPTH, flood } from "../harness/flood.ts";
import { driver } from "../harness/measure.ts";
import type { Probe } from "../harness/workload.ts";
import { ECHO, echoOn } from "../systems/commands.ts";
import { eventsStored, openStore, readMetrics, startWaybill } from "../systems/waybill.ts";

export const MULTIPLE = 10;
export const SECONDS = Number(process.env.BENCH_OVERLOAD_SECONDS || 60);
if (!(SECONDS >= 1 && SECONDS <= 600)) throw new Error("BENCH_OVERLOAD_SECONDS must be from 1 to 600.");

const MOST_DRAIN_POLLS = 600;

const columns = {
  capacity: { title: "Can serve /s" },
  multiple: { title: "Offered ×", decimals: 1 },
  acceptedPerSecond: { title: "Accepted /s" },
  refusedPercent: { title: "429s %", decimals: 1 },
  failed: { title: "Other or no reply" },
  servingRssMb: { title: "Peak MB before" },
  halfwayRssMb: { title: "Halfway" },
  peakRssMb: { title: "At the end" },
  drainSeconds: { title: "Drained in, s", decimals: 1 },
  lost: { title: "Lost" },
  phantoms: { title: "Refused but run" },
};

const isAccepted = (status: number): boolean => status === 200 || status === 202;

/** In no order, like a random id, and as long as a trace id. */
const commandId = (serial: number): string => hash("md5", String(serial));

export const overload: Probe<keyof typeof columns> = {
  name: "overload",
  description: `\`core.echo\` commands that fall due for ${SECONDS} s at ${MULTIPLE} times the rate that the server has just sustained`,
  size: 10_000,
  once: true,
  columns,
  systems: [
    {
      name: "waybill",
      description:
        `\`serve\` on SQLite with default settings; an open loop over ${CONNECTIONS} pipelined connections, each with at most ` +
        `${DEPTH} requests unanswered; only what was sent counts as offered; afterwards both stores are audited`,
      async observe(sandbox, { size, inFlight }) {
        const client = await startWaybill(sandbox);
        const drive = driver({ perform: echoOn(client), settle: (n) => eventsStored(sandbox, client, n) });
        await drive(Math.ceil(size / 2), inFlight);
        const capacity = size / ((await drive(size, inFlight)).totalMs / 1000);
        const servingRssMb = sandbox.peakRssMb();

        const startedAt = performance.now();
        const [statuses, halfwayRssMb] = await Promise.all([
          flood({
            url: client.url,
            path: ECHO.path,
            body: (serial) => ECHO.envelope(commandId(serial), `{"flood":${serial}}`),
            perSecond: capacity * MULTIPLE,
            seconds: SECONDS,
          }),
          sleep((SECONDS * 1000) / 2).then(() => sandbox.peakRssMb()),
        ]);
        for (let poll = 0; poll < MOST_DRAIN_POLLS; poll++) {
          if ((await readMetrics(client)).get("waybill_executor_outbox_pending") === 0) break;
          await sleep(250);
        }
        const seconds = (performance.now() - startedAt) / 1000;
        const peakRssMb = sandbox.peakRssMb();
        await sandbox.stop();

        const accepted = statuses.filter(isAccepted).length;
        const refused = statuses.filter((status) => status === 429).length;
        return {
          capacity,
          multiple: statuses.length / SECONDS / capacity,
          acceptedPerSecond: accepted / seconds,
          refusedPercent: (refused / statuses.length) * 100,
          failed: statuses.length - accepted - refused,
          servingRssMb,
          halfwayRssMb,
          peakRssMb,
          drainSeconds: seconds - SECONDS,
          ...audit(join(sandbox.folder, ".waybill"), statuses),
        };
      },
    },
  ],
};

/** An accepted command is lost unless it has a run with its own result, and the orchestrator has that run's event. */
function audit(folder: string, statuses: Uint16Array): { lost: number; phantoms: number } {
  const [executor, orchestrator] = [openStore(folder, "executor"), openStore(folder, "orchestrator")];
  const runOf = executor.prepare<[string], { result: string | null; eventId: string | null }>(
    "SELECT result, event_id AS eventId FROM orchestrator_runs WHERE command_id = ? AND tenant = 'default'",
  );
  const eventOf = orchestrator
    .prepare<[string | null], string>(
      "SELECT envelope FROM received_events WHERE event_id = ? AND tenant = 'default'",
    )
    .pluck();
  let [lost, phantoms] = [0, 0];
  for (const [serial, status] of statuses.entries()) {
    const id = commandId(serial);
    const run = runOf.get(id);
    if (status === 429 && run) phantoms++;
    if (!isAccepted(status)) continue;
    if (run?.result !== `{"flood":${serial}}` || !eventOf.get(run.eventId)?.includes(id)) lost++;
  }
  executor.close();
  orchestrator.close();
  return { lost, phantoms };
}
