import assert from "node:assert/strict";
import { hash, randomUUID } from "node:crypto";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CONNECTIONS, DEPTH, flood } from "../harness/flood.ts";
import { driver } from "../harness/measure.ts";
import type { Sandbox } from "../harness/sandbox.ts";
import { launchServer } from "../harness/servers.ts";
import type { Probe, Subject } from "../harness/workload.ts";
import { type CommandForm, commandsFor, ECHO } from "../systems/commands.ts";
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
  unsuccessful: { title: "Action failed" },
  lost: { title: "Lost" },
  phantoms: { title: "Refused but run" },
};

const isAccepted = (status: number): boolean => status === 200 || status === 202;

/** In no order, like a random id, and as long as a trace id. */
const commandId = (serial: number): string => hash("md5", String(serial));

interface Load {
  form: CommandForm;
  input(serial: number): string;
  /** What the JSON of the right result holds. */
  sign(serial: number): string;
}

function subject(
  name: string,
  description: string,
  prepare: (sandbox: Sandbox) => Promise<Load>,
): Subject<keyof typeof columns> {
  return {
    name,
    description,
    async observe(sandbox, { size, inFlight }) {
      const { form, input, sign } = await prepare(sandbox);
      const client = await startWaybill(sandbox);
      const perform = async (serial: number): Promise<void> => {
        const reply = await client.post(form.path, form.envelope(randomUUID(), input(serial)));
        assert(reply.includes(sign(serial)), reply);
      };
      const drive = driver({ perform: perform, settle: (n) => eventsStored(sandbox, client, n) });
      await drive(Math.ceil(size / 2), inFlight);
      const capacity = size / ((await drive(size, inFlight)).totalMs / 1000);
      const servingRssMb = sandbox.peakRssMb();

      const startedAt = performance.now();
      const [statuses, halfwayRssMb] = await Promise.all([
        flood({
          url: client.url,
          path: form.path,
          body: (serial) => form.envelope(commandId(serial), input(serial)),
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
        ...audit(join(sandbox.folder, ".waybill"), statuses, sign),
      };
    },
  };
}

const echo = (serial: number): string => `{"flood":${serial}}`;

export const overload: Probe<keyof typeof columns> = {
  name: "overload",
  description:
    `commands that fall due for ${SECONDS} s at ${MULTIPLE} times the rate that \`serve\` has just sustained, on SQLite with default ` +
    `settings; an open loop over ${CONNECTIONS} pipelined connections, each with at most ${DEPTH} requests unanswered; only what ` +
    "was sent counts as offered; afterwards both stores are audited",
  size: 10_000,
  once: true,
  columns,
  systems: [
    subject("waybill", "`http.get` of a server in another process", async (sandbox) => {
      const receiver = sandbox.connect(await launchServer(sandbox, "receiver", { fixture: true }));
      await sandbox.until("the receiver", () => receiver.get("/"));
      return {
        form: commandsFor("http.get"),
        input: () => `{"url":"${receiver.url}/"}`,
        sign: () => '"commands":0',
      };
    }),
    subject(
      "waybill-echo",
      "`core.echo`, which is so light that two cores may not offer the whole multiple",
      async () => ({ form: ECHO, input: echo, sign: echo }),
    ),
  ],
};

type Audit = Record<"lost" | "unsuccessful" | "phantoms", number>;

/** An accepted command is lost unless its run has its own result or an error, and the orchestrator has the event. */
function audit(folder: string, statuses: Uint16Array, sign: Load["sign"]): Audit {
  const [executor, orchestrator] = [openStore(folder, "executor"), openStore(folder, "orchestrator")];
  const runOf = executor.prepare<[string], Record<"result" | "error" | "eventId", string | null>>(
    "SELECT result, error, event_id AS eventId FROM orchestrator_runs WHERE command_id = ? AND tenant = 'default'",
  );
  const eventOf = orchestrator
    .prepare<[string | null], string>(
      "SELECT envelope FROM received_events WHERE event_id = ? AND tenant = 'default'",
    )
    .pluck();
  const found: Audit = { lost: 0, unsuccessful: 0, phantoms: 0 };
  const codes = new Set<string>();
  for (const [serial, status] of statuses.entries()) {
    const id = commandId(serial);
    const run = runOf.get(id);
    if (status === 429 && run) found.phantoms++;
    if (!isAccepted(status)) continue;
    const hasOutcome = run?.error || run?.result?.includes(sign(serial));
    if (!run || !hasOutcome || !eventOf.get(run.eventId)?.includes(id)) found.lost++;
    else if (run.error) {
      found.unsuccessful++;
      codes.add(JSON.parse(run.error).code);
    }
  }
  if (codes.size > 0) console.error(`Actions failed with ${[...codes].join(", ")}.`);
  executor.close();
  orchestrator.close();
  return found;
}
