import { spawn } from "node:child_process";
import { once } from "node:events";
import { openSync } from "node:fs";
import { join } from "node:path";
import { call, until } from "./calls.ts";

const WAYBILL = join(import.meta.dirname, "..", "..", "bin", "waybill.js");
const WORKFLOWS = join(import.meta.dirname, "workflows");

/** One `waybill` process, which the faults kill, stop and start. */
class Process {
  /** Exits that no fault caused. */
  deaths = 0;

  constructor(name, logFolder) {
    this.name = name;
    this.logFolder = logFolder;
    this.log = openSync(join(logFolder, `${name}.log`), "a");
  }

  async launch(args, env) {
    const child = spawn(process.execPath, [WAYBILL, ...args], {
      cwd: this.logFolder,
      env,
      stdio: ["ignore", this.log, this.log],
    });
    this.child = child;
    this.exited = once(child, "exit").then(([, signal]) => {
      if (signal !== "SIGKILL") this.deaths++;
    });
    await this.ready();
  }

  ready() {
    return until(`${this.name} is ready`, () => {
      if (this.deaths > 0) throw new Error(`${this.name} exited by itself. Its log is in ${this.logFolder}`);
      return this.isReady();
    });
  }

  signal(name) {
    this.child?.kill(name);
  }

  async kill() {
    this.signal("SIGKILL");
    await this.exited;
  }
}

/** An executor or an orchestrator, on a fixed port. */
export class Replica extends Process {
  constructor(service, port, flags, env, logFolder) {
    super(`${service}-${port}`, logFolder);
    this.url = `http://127.0.0.1:${port}`;
    this.args = [service, "--port", port, "--json", ...flags];
    this.env = env;
  }

  start() {
    return this.launch(this.args, this.env);
  }

  async isReady() {
    return (await call("GET", `${this.url}/readyz`))?.status === 200;
  }
}

/**
 * A worker that is connected to the orchestrators at `serverUrl`. Given `embedding`, it runs both services itself
 * instead, on that `databaseUrl` and with the settings in that `env`.
 */
export class Worker extends Process {
  lives = 0;

  constructor(name, serverUrl, journal, logFolder, embedding) {
    super(name, logFolder);
    this.flags = embedding ? ["--database-url", embedding.databaseUrl] : ["--url", serverUrl];
    this.env = embedding?.env;
    this.serverUrl = serverUrl;
    this.journal = journal;
  }

  /** A killed worker stays listed until its lease ends, so each life has a name of its own. */
  get listedAs() {
    return `${this.name}.${this.lives}`;
  }

  start() {
    this.lives++;
    return this.launch(["worker", WORKFLOWS, ...this.flags, "--name", this.listedAs], {
      ...this.env,
      CHAOS_JOURNAL: this.journal.path,
      CHAOS_WORKER: this.listedAs,
    });
  }

  async isReady() {
    const reply = await call("GET", `${this.serverUrl}/api/v1/workers`);
    return reply?.body.items?.some(({ name }) => name === this.listedAs);
  }
}
