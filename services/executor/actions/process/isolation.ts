import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { type Static, Type } from "@sinclair/typebox";
import { describeThrown, field } from "@waybill/protocol";
import type { Settings } from "@waybill/runtime";
import type { ActionContext } from "../action.ts";
import { Cgroup, enableControllers } from "./cgroup.ts";
import { findProgram } from "./environment.ts";
import { SHELL } from "./supervisor.ts";

const PROBE_TIMEOUT_MS = 30_000;
const NAMESPACE = ["--pid", "--fork", "--kill-child", "--mount-proc"];
/** Without privileges, a PID namespace can only be made inside a user namespace. */
const UNPRIVILEGED = ["--user", "--map-current-user"];

/** What this machine lets a child be held by. */
export interface Isolation {
  /** The command that puts what follows it in a PID namespace; empty if there is none. */
  unshare: string[];
  /** The delegated folder, if it works. */
  cgroups: string | undefined;
}

export const IsolationReport = Type.Object({
  limits: field.oneOf(["cgroup", "rlimit", "rlimit-cpu-only"], { description: "What caps memory and CPU." }),
  pidNamespace: Type.Boolean(),
});

export function reportOf({ unshare, cgroups }: Isolation): Static<typeof IsolationReport> {
  // Elsewhere, the data limit is accepted but does not count mapped memory.
  const rlimit = process.platform === "linux" ? "rlimit" : "rlimit-cpu-only";
  return { limits: cgroups ? "cgroup" : rlimit, pidNamespace: unshare.length > 0 };
}

async function attempt(program: string, args: string[]): Promise<void> {
  await promisify(execFile)(program, args, { env: {}, timeout: PROBE_TIMEOUT_MS, killSignal: "SIGKILL" });
}

async function probeNamespace(): Promise<string[]> {
  const unshare = await findProgram("unshare");
  if (!unshare) return [];
  for (const options of [NAMESPACE, [...UNPRIVILEGED, ...NAMESPACE]]) {
    try {
      await attempt(unshare, [...options, SHELL, "-c", ":"]);
      return [unshare, ...options];
    } catch {
      // Not permitted in this form.
    }
  }
  return [];
}

async function probeCgroups(settings: Settings, context: ActionContext): Promise<string | undefined> {
  const parent = settings.processCgroup;
  if (parent === undefined) return undefined;
  try {
    await enableControllers(parent);
    const trial = await Cgroup.create(parent, settings.processMemoryBytes);
    // Moving a process takes a permission that making a cgroup does not.
    await attempt(SHELL, ["-c", 'echo 0 >"$0/cgroup.procs"', trial.folder]).finally(() =>
      trial.remove(context.clock).catch(() => {}),
    );
    return parent;
  } catch (error) {
    context.log("warn", "processCgroup cannot be used, so resource limits apply instead", {
      folder: parent,
      reason: describeThrown(error),
    });
    return undefined;
  }
}

/** Tries each mechanism for real: a tool that is installed may still be refused by a container's policy. */
export async function probeIsolation(settings: Settings, context: ActionContext): Promise<Isolation> {
  const [unshare, cgroups] = await Promise.all([
    settings.processNamespace ? probeNamespace() : [],
    probeCgroups(settings, context),
  ]);
  const isolation = { unshare, cgroups };
  context.log("info", "isolation of child processes", reportOf(isolation));
  return isolation;
}
