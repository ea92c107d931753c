import { setTimeout as pause } from "node:timers/promises";

export const LEASE_MS = 2000;

const restart = async (replica) => {
  await replica.kill();
  await replica.start();
};

const freeze = async (replica) => {
  replica.signal("SIGSTOP");
  await pause(LEASE_MS * 2);
  replica.signal("SIGCONT");
};

/** Each resolves when its harm is over. They are dealt in turn; `round` alternates the replica. */
export const FAULTS = {
  "kill -9 an executor": ({ executors }, round) => restart(executors[round % 2]),
  "kill -9 an orchestrator": ({ orchestrators }, round) => restart(orchestrators[round % 2]),
  "SIGSTOP an executor past its lease": ({ executors }, round) => freeze(executors[round % 2]),
  "SIGSTOP an orchestrator past its lease": ({ orchestrators }, round) => freeze(orchestrators[round % 2]),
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
