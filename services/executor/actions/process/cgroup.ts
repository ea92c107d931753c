import { randomUUID } from "node:crypto";
import { mkdir, readFile, rmdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type Clock, sleep } from "@waybill/runtime";
import { errnoOf } from "../fs/errors.ts";

const CONTROLLERS = ["memory", "pids"];
/** Processes and threads together. */
const MAX_TASKS = 1024;
const REMOVAL = { tries: 100, pauseMs: 20 };

/** Lets the cgroups under a delegated folder have limits. Throws if they cannot. */
export async function enableControllers(parent: string): Promise<void> {
  const offered = (await readFile(join(parent, "cgroup.controllers"), "utf8")).split(/\s+/);
  const missing = CONTROLLERS.filter((name) => !offered.includes(name));
  if (missing.length > 0) throw new Error(`it has not been delegated the controllers: ${missing.join(", ")}`);
  await writeFile(join(parent, "cgroup.subtree_control"), CONTROLLERS.map((name) => `+${name}`).join(" "));
}

/** The cgroup v2 of one child and all that it starts. */
export class Cgroup {
  readonly folder: string;

  private constructor(folder: string) {
    this.folder = folder;
  }

  static async create(parent: string, memoryBytes: number): Promise<Cgroup> {
    const cgroup = new Cgroup(join(parent, `waybill-${randomUUID()}`));
    await mkdir(cgroup.folder);
    try {
      await cgroup.#set("memory.max", memoryBytes);
      await cgroup.#set("memory.oom.group", 1);
      await cgroup.#set("pids.max", MAX_TASKS);
    } catch (error) {
      await rmdir(cgroup.folder).catch(() => {});
      throw error;
    }
    // A kernel that does not account for swap has no such file.
    await cgroup.#set("memory.swap.max", 0).catch(() => {});
    return cgroup;
  }

  async cpuMs(): Promise<number> {
    return (await this.#counter("cpu.stat", "usage_usec")) / 1000;
  }

  async ranOutOfMemory(): Promise<boolean> {
    return (await this.#counter("memory.events", "oom_kill")) > 0;
  }

  /** Needs Linux 5.14. On an older one, the other ways of ending a tree have to do. */
  async kill(): Promise<void> {
    await this.#set("cgroup.kill", 1).catch(() => {});
  }

  /** It is busy until the last killed process has gone. */
  async remove(clock: Clock): Promise<void> {
    for (let tries = 1; ; tries++) {
      try {
        return await rmdir(this.folder);
      } catch (error) {
        if (errnoOf(error) !== "EBUSY" || tries === REMOVAL.tries) throw error;
        await sleep(clock, REMOVAL.pauseMs);
      }
    }
  }

  #set(file: string, value: number): Promise<void> {
    return writeFile(join(this.folder, file), String(value));
  }

  async #counter(file: string, key: string): Promise<number> {
    const text = await readFile(join(this.folder, file), "utf8").catch(() => "");
    return Number(new RegExp(`^${key} (\\d+)$`, "m").exec(text)?.[1] ?? 0);
  }
}
