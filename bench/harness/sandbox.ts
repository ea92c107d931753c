import { type ChildProcess, spawn } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Client } from "./client.ts";
import { cpuMs, peakRssMb } from "./processes.ts";

const POLL_MS = 5;
const MOST_POLLS = 12_000;
const STOP_TIMEOUT_MS = 10_000;

/** The caller's own settings must not change what is measured, or send any of it elsewhere. */
const cleanEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(WAYBILL|OPENACT|OTEL|RESTATE|DBOS)_|_proxy$/i.test(name),
  ),
);

export interface Program {
  name: string;
  command: string;
  args: string[];
  env?: Record<string, string>;
  /** Part of the test bench, not of the system, so its memory does not count. */
  fixture?: boolean;
}

interface Running extends Program {
  child: ChildProcess;
  ended: Promise<unknown>;
  log: string;
}

// Without a handler, a signal ends Node with no `exit` event, and the children would outlive it.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
}

/** Does the work in a new sandbox. A failure comes with the end of each process's log. */
export async function inSandbox<Result>(
  name: string,
  profileFolder: string | undefined,
  work: (sandbox: Sandbox) => Promise<Result>,
): Promise<Result> {
  const sandbox = new Sandbox(profileFolder);
  try {
    return await work(sandbox);
  } catch (cause) {
    throw new Error(`${name} failed. ${sandbox.lastLogs()}`, { cause });
  } finally {
    await sandbox.close();
  }
}

/** The folder, processes and connections of one round. None outlives it, however the benchmark ends. */
export class Sandbox {
  readonly folder = mkdtempSync(join(tmpdir(), "round-"));
  /** Node's flags for a CPU profile, if one was asked for. */
  readonly profiling: string[];
  readonly #running: Running[] = [];
  readonly #clients: Client[] = [];
  readonly #deferred: (() => Promise<void>)[] = [];

  constructor(profileFolder: string | undefined) {
    this.profiling = profileFolder ? ["--cpu-prof", `--cpu-prof-dir=${profileFolder}`] : [];
    process.on("exit", this.#destroy);
  }

  /** Starts a program in the folder, with its output going to a file. */
  launch(program: Program): void {
    const log = join(this.folder, `${program.name}.log`);
    const fd = openSync(log, "a");
    const env = { ...cleanEnv, ...program.env };
    const child = spawn(program.command, program.args, { cwd: this.folder, env, stdio: ["ignore", fd, fd] });
    closeSync(fd);
    const ended = new Promise((resolve) => child.on("exit", resolve).on("error", resolve));
    this.#running.push({ ...program, child, ended, log });
  }

  /** For what is not launched here. It runs once the processes have ended. */
  defer(cleanUp: () => Promise<void>): void {
    this.#deferred.push(cleanUp);
  }

  connect(port: number): Client {
    const client = new Client(port);
    this.#clients.push(client);
    return client;
  }

  /** Polls for about a minute, or until a process dies. A check that throws counts as "not yet". */
  async until(what: string, check: () => Promise<unknown>): Promise<void> {
    let cause: unknown;
    for (let poll = 0; poll < MOST_POLLS; poll++) {
      try {
        await check();
        return;
      } catch (error) {
        cause = error;
      }
      const dead = this.#running.find(({ child }) => child.exitCode !== null || child.signalCode !== null);
      if (dead) throw new Error(`${dead.name} exited while waiting for ${what}.`, { cause });
      await sleep(POLL_MS);
    }
    throw new Error(`Gave up waiting for ${what}.`, { cause });
  }

  /** The sum of each process's own high-water mark. */
  peakRssMb(): number {
    return this.#total(peakRssMb);
  }

  cpuMs(): number {
    return this.#total(cpuMs);
  }

  #total(of: (pid: number) => number): number {
    return this.#running.reduce((sum, { child, fixture }) => sum + (fixture ? 0 : of(child.pid ?? 0)), 0);
  }

  lastLogs(): string {
    return this.#running
      .map(({ name, log }) => `\nThe end of ${name}'s log:\n${readFileSync(log, "utf8").slice(-1500)}`)
      .join("");
  }

  /** Ends the processes and keeps the folder. It asks first, because Node writes a CPU profile only when it exits in good order. */
  async stop(): Promise<void> {
    await Promise.all(this.#clients.splice(0).map((client) => client.close()));
    for (const { child, ended } of this.#running.toReversed()) {
      child.kill("SIGTERM");
      const insist = setTimeout(() => child.kill("SIGKILL"), STOP_TIMEOUT_MS);
      await ended;
      clearTimeout(insist);
    }
  }

  async close(): Promise<void> {
    await this.stop();
    for (const cleanUp of this.#deferred) await cleanUp();
    process.off("exit", this.#destroy);
    this.#destroy();
  }

  readonly #destroy = (): void => {
    for (const { child } of this.#running) child.kill("SIGKILL");
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  };
}
