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

/** The worker that last began a slow step, and so most likely holds an execution. */
function busyWorker({ workers, journal }) {
  const last = journal.read().findLast(({ event, stepId }) => event === "ran" && stepId === "slow");
  return workers.find(({ listedAs }) => listedAs === last?.worker) ?? workers[0];
}

/** Each resolves when its harm is over. They are dealt in turn; `round` alternates the replica. */
export const FAULTS = {
  "kill -9 an executor": ({ executors }, round) => restart(executors[round % 2]),
  "kill -9 an orchestrator": ({ orchestrators }, round) => restart(orchestrators[round % 2]),
  "kill -9 a worker": (cluster) => restart(busyWorker(cluster)),
  "SIGSTOP an executor past its lease": ({ executors }, round) => freeze(executors[round % 2]),
  "SIGSTOP an orchestrator past its lease": ({ orchestrators }, round) => freeze(orchestrators[round % 2]),
  "SIGSTOP a worker past its lease"(cluster) {
    const worker = busyWorker(cluster);
    return freeze(worker, () => cluster.journal.waking(worker.listedAs));
  },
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
