// npm run chaos -- [--commands 50000] [--faults 50]
// Two executors, two orchestrators, two connected workers and an embedded one on a real PostgreSQL, under load and
// faults, audited from outside. `--commands 3000 --faults 10` is a small run that deals each kind of fault once.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { startBalancer } from "../support/balancer.ts";
import { freePort } from "../support/ports.ts";
import { startPostgres } from "../support/postgres.ts";
import { audit, settle } from "./audit.ts";
import { insist } from "./calls.ts";
import { FAULTS, LEASE_MS } from "./faults.ts";
import { openJournal } from "./journal.ts";
import { Load, WORKFLOW } from "./load.ts";
import { startOutside } from "./outside.ts";
import { Replica, Worker } from "./replica.ts";

const { values } = parseArgs({
  options: { commands: { type: "string", default: "50000" }, faults: { type: "string", default: "50" } },
});
const [commands, faults] = [Number(values.commands), Number(values.faults)];
if (!(faults >= 1 && commands >= faults))
  throw new Error("Give at least one fault, and at least one command for each");

const logs = mkdtempSync(join(tmpdir(), "waybill-chaos-"));
const [postgres, outside, toExecutors, toOrchestrators] = await Promise.all([
  startPostgres(),
  startOutside(),
  startBalancer(),
  startBalancer(),
]);
const journal = openJournal(logs);
const env = {
  WAYBILL_LEASE: `${LEASE_MS}ms`,
  WAYBILL_DELIVERY_TIMEOUT: "3s",
  WAYBILL_LOG_LEVEL: "warn",
  WAYBILL_EVENT_ENDPOINT: `${outside.url}/events`,
  WAYBILL_OUTBOX_RETRY_INITIAL_MS: "100",
  WAYBILL_OUTBOX_RETRY_MAX_MS: "2000",
  WAYBILL_OUTBOX_RETRY_MAX_ATTEMPTS: "4",
};
const newWorker = (name, embedding) => new Worker(name, toOrchestrators.url, journal, logs, embedding);
const connected = [newWorker("worker-a"), newWorker("worker-b")];
const embedded = newWorker("worker-embedded", { databaseUrl: postgres.url, env });
const workers = [...connected, embedded];
const cluster = {
  postgres,
  outside,
  journal,
  workers,
  connected,
  embedded,
  executors: [],
  orchestrators: [],
};

async function tearDown() {
  await Promise.all([...workers, ...cluster.executors, ...cluster.orchestrators].map((each) => each.kill()));
  for (const part of [outside, toExecutors, toOrchestrators]) part.close();
  await postgres.remove();
}
for (const signal of ["SIGINT", "SIGTERM"])
  process.once(signal, () => tearDown().then(() => process.exit(130)));

async function addReplicas(service, replicas, balancer, flags) {
  for (const port of [await freePort(), await freePort()]) {
    balancer.add(port);
    replicas.push(new Replica(service, port, ["--database-url", postgres.url, ...flags], env, logs));
  }
  await Promise.all(replicas.map((replica) => replica.start()));
}

try {
  await addReplicas("executor", cluster.executors, toExecutors, ["--orchestrator-url", toOrchestrators.url]);
  await addReplicas("orchestrator", cluster.orchestrators, toOrchestrators, [
    "--executor-url",
    toExecutors.url,
  ]);
  await insist(cluster.orchestrators, "POST", "/api/v1/workflows", WORKFLOW);
  await Promise.all(workers.map((worker) => worker.start()));

  const began = Date.now();
  const load = new Load(cluster);
  const kinds = Object.entries(FAULTS);
  for (let index = 0; index < faults; index++) {
    const [name, strike] = kinds[index % kinds.length];
    const [from, to] = [index, index + 1].map((part) => Math.round((commands * part) / faults));
    let over = Promise.resolve();
    await load.send(from, to, () => {
      over = strike(cluster, Math.floor(index / kinds.length));
    });
    await over;
    console.log(
      `${String(Math.round((Date.now() - began) / 1000)).padStart(4)} s  ${String(to).padStart(6)} commands  ${name}`,
    );
  }

  const redriven = await settle(cluster);
  const { findings, runs, interrupted, code } = await audit(cluster, load);
  const deadlocks = postgres.log().split("deadlock detected").length - 1;
  console.log(`
${load.commands.size} commands and ${load.executions.size} executions under ${faults} faults made ${runs} runs.
${interrupted} runs ended INTERRUPTED, ${outside.repeats} events came again, ${redriven} dead letters were redriven, ${deadlocks} deadlocks were retried.
${code.takeovers} times an execution was taken from a lost worker, and ${code.repeated} steps that were cut off ran again.
The embedded worker ran ${code.embedded} of ${code.ran} steps.
${findings.length === 0 ? "Nothing was lost, no run or step has two outcomes, and no finished step ran again." : `${findings.length} findings (logs in ${logs}):`}`);
  for (const finding of findings.slice(0, 50)) console.log(`  ${finding}`);
  if (findings.length === 0) rmSync(logs, { recursive: true });
  process.exitCode = findings.length === 0 ? 0 : 1;
} finally {
  await tearDown();
}
