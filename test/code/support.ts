import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { Waybill } from "@waybill/sdk";
import { describe, expect, onTestFinished } from "vitest";
import { eventually, newStorage, serve } from "../support/index.ts";

export const MODES = ["embedded", "connected"];

/** Runs the tests once for each mode. They get `open(workflows, options)`, which gives a Waybill with a worker. */
export function inBothModes(tests) {
  describe.each(MODES)("%s", (mode) => tests((workflows, options) => open(mode, workflows, options), mode));
}

/** `settings` are as the code reads them, with `lease` in milliseconds. */
export async function open(mode, workflows, { settings = {}, storage, ...workerOptions } = {}) {
  const store = storage ?? (await newStorage());
  const server = mode === "connected" ? await serve(settings, { storage: store }) : undefined;
  const waybill = server
    ? await Waybill.connect({ url: server.url })
    : await Waybill.embedded({ ...store.settings, logLevel: "silent", settings: written(settings) });
  const workers = [];
  const startWorker = async (list, options) => {
    const worker = await waybill.startWorker({ workflows: list, onError: () => {}, ...options });
    workers.push(worker);
    return worker;
  };
  const close = async () => {
    await Promise.all(workers.map((worker) => worker.stop({ timeout: 0 })));
    await waybill.close();
    await server?.stop();
  };
  onTestFinished(close);
  return {
    waybill,
    startWorker,
    close,
    storage: store,
    worker: workflows && (await startWorker(workflows, workerOptions)),
    run: async (workflow, input, options) => (await waybill.start(workflow, input, options)).result(),
    failure: async (workflow, input, options) => failureOf(await waybill.start(workflow, input, options)),
  };
}

export function written({ lease, ...settings }) {
  return { ...settings, ...(lease && { lease: `${lease}ms` }), shutdownTimeout: "100ms" };
}

export function failureOf(handle) {
  return handle.result().then(
    (output) => expect.unreachable(`It completed with ${JSON.stringify(output)}`),
    (error) => error,
  );
}

export function reaches(handle, wanted) {
  return eventually(async () => {
    const execution = await handle.describe();
    expect(execution).toMatchObject(wanted);
    return execution;
  });
}

/** It has begun, and no worker has it or needs to. */
export function parked(handle) {
  return reaches(handle, { status: "waiting", worker: null, waitingForWorker: false });
}

export async function stepsOf(handle) {
  return (await handle.describe()).steps.map(({ id, status, attempts }) => `${id} ${status} ${attempts}`);
}

export function aborted(signal) {
  return signal.aborted ? Promise.resolve() : once(signal, "abort");
}

/** worker-process.js, which is killed when the test ends. */
export function workerProcess(options) {
  const child = spawn(
    process.execPath,
    [join(import.meta.dirname, "worker-process.js"), JSON.stringify(options)],
    {
      stdio: ["ignore", "pipe", "inherit"],
    },
  );
  const exited = once(child, "close");
  const kill = (signal) => child.kill(signal);
  onTestFinished(async () => {
    kill("SIGKILL");
    await exited;
  });
  return { kill, exited, ready: Promise.race([once(child.stdout, "data"), exited]) };
}
