// The child's side of a `ChildPool`.
import { Worker } from "node:worker_threads";

/** On a thread of its own, because a job that never ends would never notice that the executor was killed. */
const WATCHDOG = `
  const { workerData: parent } = require("node:worker_threads");
  setInterval(() => process.ppid === parent || process.kill(process.pid, "SIGKILL"), 500);
`;

/**
 * Answers each job that the executor sends. If `perform` throws, the process ends and the job fails.
 * @template Job, Answer
 * @param {(job: Job) => Answer | Promise<Answer>} perform
 * @returns {void}
 */
export function serveJobs(perform) {
  new Worker(WATCHDOG, { eval: true, workerData: Number(process.argv[2]) }).unref();
  // Ctrl-C reaches the whole process group, and the executor lets its running actions finish.
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
  process.on("message", async (job) => {
    const answer = await perform(/** @type {Job} */ (job));
    process.send?.({ answer });
  });
}

/**
 * Answers from inside a job that cannot be unwound, and waits for the executor to kill this process.
 * @param {unknown} answer Small enough to be written at once.
 * @returns {void}
 */
export function abandonJob(answer) {
  process.send?.({ answer, isLast: true });
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}
