import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, chownSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { freePort } from "./ports.ts";
import { installedPrograms, otherOwner, packagedPrograms } from "./postgres-programs.ts";

// The benchmark uses this file too, so unlike the tests it has types.

export interface Postgres {
  url: string;
  /** Of the server's main process. */
  pid(): number | undefined;
  log(): string;
  start(): Promise<void>;
  /** An immediate stop with no checkpoint, so the next start replays the WAL. */
  crash(): Promise<unknown>;
  remove(): Promise<void>;
}

/** A real PostgreSQL on loopback, in a temporary folder. */
export async function startPostgres(settings: Record<string, string> = {}): Promise<Postgres> {
  const installed = installedPrograms();
  const folder = mkdtempSync(join(tmpdir(), "waybill-postgres-"));
  const programs = installed ?? packagedPrograms(folder);
  const home = join(folder, "home");
  const data = join(home, "data");
  mkdirSync(home);
  if (otherOwner) {
    chmodSync(folder, 0o755);
    chownSync(home, otherOwner.uid, otherOwner.gid);
  }
  const asOwner = { cwd: home, env: {}, ...otherOwner };
  const initdb = [
    "--pgdata",
    data,
    "--username=waybill",
    "--auth=trust",
    "--encoding=UTF8",
    "--no-locale",
    "--no-sync",
  ];
  await promisify(execFile)(join(programs, "initdb"), initdb, asOwner);

  const port = await freePort();
  const all = {
    port,
    listen_addresses: "127.0.0.1",
    unix_socket_directories: "",
    max_connections: 300,
    ...settings,
  };
  const options = Object.entries(all).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
  let log = "";
  let pid: number | undefined;
  let crash = async (): Promise<unknown> => undefined;

  // A child, not a daemon, so that it goes when the tests are interrupted.
  async function start(): Promise<void> {
    const server = spawn(join(programs, "postgres"), ["-D", data, ...options], asOwner);
    pid = server.pid;
    const quit = () => server.kill("SIGQUIT");
    const exited = once(server, "close").then(() => process.off("exit", quit));
    process.on("exit", quit);
    crash = () => {
      quit();
      return exited;
    };
    const from = log.length;
    await new Promise<void>((resolve, reject) => {
      server.stderr.setEncoding("utf8").on("data", (text) => {
        log += text;
        if (log.includes("ready to accept connections", from)) resolve();
      });
      exited.then(() => reject(new Error(`PostgreSQL did not start: ${log.slice(from)}`)));
    });
  }
  await start();

  return {
    url: `postgres://waybill@127.0.0.1:${port}/postgres`,
    log: () => log,
    start,
    pid: () => pid,
    crash: () => crash(),
    async remove() {
      await crash();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** The rows of one statement, on a connection of its own. */
export async function queryPostgres(url: string, text: string): Promise<Record<string, unknown>[]> {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}
