import { setTimeout as pause } from "node:timers/promises";

export const LEASE_MS = 2000;

const restart = async (replica) => {
  await replica.kill();
  await replica.start();
};

const freeze = async (replica, beforeWaking) => {
  replica.signal("SIGSTOP");
  await pause(LEASE_MS * 2);
  beforeWaking?.();
  replica.signal("SIGCONT");
};

const freezeWorker = (worker, journal) => freeze(worker, () => journal.waking(worker.listedAs));

/** The connected worker that last began a slow step, and so most likely holds an execution. */
function busyWorker({ connected, journal }) {
  const named = (name) => connected.find(({ listedAs }) => listedAs === name);
  const last = journal
    .read()
    .findLast(({ event, stepId, worker }) => event === "ran" && stepId === "slow" && named(worker));
  return named(last?.worker) ?? connected[0];
}

/** Each resolves when its harm is over. They are dealt in turn; `round` alternates the replica. */
export const FAULTS = {
  "kill -9 an executor": ({ executors }, round) => restart(executors[round % 2]),
  "kill -9 an orchestrator": ({ orchestrators }, round) => restart(orchestrators[round % 2]),
  "kill -9 a connected worker": (cluster) => restart(busyWorker(cluster)),
  "kill -9 the embedded worker": ({ embedded }) => restart(embedded),
  "SIGSTOP an executor past its lease": ({ executors }, round) => freeze(executors[round % 2]),
  "SIGSTOP an orchestrator past its lease": ({ orchestrators }, round) => freeze(orchestrators[round % 2]),
  "SIGSTOP a connected worker past its lease": (cluster) =>
    freezeWorker(busyWorker(cluster), cluster.journal),
  "SIGSTOP the embedded worker past its lease": ({ embedded, journal }) => freezeWorker(embedded, journal),
  async "crash and restart PostgreSQL"({ postgres, executors, orchestrators }) {
    await postgres.crash();
    await postgres.start();
    await Promise.all([...executors, ...orchestrators].map((replica) => replica.ready()));
  },
  async "flap the event receiver"({ outside }) {
    outside.flapping = true;
    await pause(2000);
    outside.flapping = false;
  },
};
