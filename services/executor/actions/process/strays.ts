import { readFileSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";

// With no namespace, a process that has left its group can only be known by a variable that it inherited.

export const TREE_VARIABLE = "WAYBILL_PROCESS_TREE";

/** A stray may start another between being found and being killed. */
const MAX_SWEEPS = 10;

export function kill(pid: number): void {
  try {
    process.kill(pid, "SIGKILL");
  } catch {
    // It has gone already.
  }
}

/** In clock ticks since boot. Nothing if it is gone, or the system has no /proc. */
export function startTimeOf(pid: number): number | undefined {
  try {
    // Made from the kernel's memory, so there is no disk to wait for.
    const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
    // The name, in brackets, may itself hold spaces and brackets.
    return Number(stat.slice(stat.lastIndexOf(")") + 2).split(" ")[19]);
  } catch {
    return undefined;
  }
}

/** Kills each process that carries the tree's mark. Those older than the tree are not even looked at. */
export async function killStrays(tree: string, since: number): Promise<void> {
  const killed = new Set<number>();
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    const before = killed.size;
    for (const pid of (await readdir("/proc").catch(() => [])).map(Number)) {
      if (!pid || killed.has(pid) || (startTimeOf(pid) ?? -1) < since) continue;
      const environment = await readFile(`/proc/${pid}/environ`, "latin1").catch(() => "");
      if (!environment.includes(`${TREE_VARIABLE}=${tree}\0`)) continue;
      kill(pid);
      killed.add(pid);
    }
    if (killed.size === before) return;
  }
}
