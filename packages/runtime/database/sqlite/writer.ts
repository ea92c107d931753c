import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type Sqlite from "better-sqlite3";
import { type Group, groupRunner, type Table } from "./connection.js";

/** Every connection that writes runs this: a commit is on the disk before it is acknowledged. */
export const DURABILITY = "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON";

type Results = (boolean | Table)[];
type Answer = { results: Results } | { failure: { code: string | undefined; message: string } };

/** Takes one group at a time. */
export interface Writer {
  run(group: Group): Promise<Results>;
  close(): Promise<void>;
}

/** If the thread ever dies, its `error` event ends the process, which a restart recovers from. */
export async function threadWriter(file: string): Promise<Writer> {
  const worker = new Worker(new URL("./writer-thread.js", import.meta.url), {
    workerData: { file, durability: DURABILITY },
    execArgv: [],
    // It keeps nothing from one group to the next.
    resourceLimits: { maxYoungGenerationSizeMb: 4 },
  });
  await once(worker, "message");
  let settle: (answer: Answer) => void;
  worker.on("message", (answer: Answer) => settle(answer));
  return {
    run: (group) =>
      new Promise((resolve, reject) => {
        settle = (answer) =>
          "results" in answer ? resolve(answer.results) : reject(Object.assign(new Error(), answer.failure));
        worker.postMessage(group);
      }),
    async close() {
      worker.postMessage("close");
      await once(worker, "exit");
    },
  };
}

/** For a database in memory, which has no disk to wait for and cannot be shared with a thread. */
export function inlineWriter(connection: Sqlite.Database): Writer {
  const runGroup = groupRunner(connection);
  return { run: async (group) => runGroup(group), close: async () => {} };
}
