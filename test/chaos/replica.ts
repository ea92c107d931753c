import { spawn } from "node:child_process";
import { once } from "node:events";
import { openSync } from "node:fs";
import { join } from "node:path";
import { call, until } from "./calls.ts";

const WAYBILL = join(import.meta.dirname, "..", "..", "bin", "waybill.js");

/** One `waybill` process on a fixed port, which the faults kill, stop and start. */
export class Replica {
  /** Exits that no fault caused. */
  deaths = 0;

  constructor(service, port, flags, logFolder) {
    this.service = service;
    this.url = `http://127.0.0.1:${port}`;
    this.args = [WAYBILL, service, "--port", port, "--json", ...flags];
    this.logFolder = logFolder;
    this.log = openSync(join(logFolder, `${service}-${port}.log`), "a");
  }

  async start() {
    const child = spawn(process.execPath, this.args, {
      cwd: this.logFolder,
      env: {},
      stdio: ["ignore", this.log, this.log],
    });
    this.child = child;
    this.exited = once(child, "exit").then(([, signal]) => {
      if (signal !== "SIGKILL") this.deaths++;
    });
    await this.ready();
  }

  ready() {
    return until(
      `${this.url} is ready`,
      async () => (await call("GET", `${this.url}/readyz`))?.status === 200,
    );
  }

  signal(name) {
    this.child?.kill(name);
  }

  async kill() {
    this.signal("SIGKILL");
    await this.exited;
  }
}
