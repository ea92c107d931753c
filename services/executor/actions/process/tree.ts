import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { constants } from "node:os";
import type { Readable } from "node:stream";
import type { Settings } from "@waybill/runtime";
import type { ActionContext } from "../action.ts";
import type { Cgroup } from "./cgroup.ts";
import type { Variables } from "./environment.ts";
import { kill, killStrays, startTimeOf, TREE_VARIABLE } from "./strays.ts";
import { SHELL, supervised } from "./supervisor.ts";

/** How long to wait for the end of output that a process beyond reach may be holding open. */
const DRAIN_MS = 1000;
const CPU_CHECK_MS = 250;

export interface Launch {
  command: string[];
  cwd: string;
  env: Variables;
  stdin: string;
  timeoutMs: number;
}

export type Limit = "time" | "cpu" | "memory" | "output";

export interface Exit {
  /** 128 plus the signal's number if one ended it, as in a shell. */
  exitCode: number;
  stoppedBy: Limit | undefined;
  stdout: Buffer;
  stderr: Buffer;
  durationMs: number;
}

export interface Enclosure {
  settings: Settings;
  unshare: string[];
  cgroup: Cgroup | undefined;
}

function capture(stream: Readable, maxBytes: number, overflowed: () => void): () => Buffer {
  const chunks: Buffer[] = [];
  let bytes = 0;
  stream.on("error", () => {});
  stream.on("data", (chunk: Buffer) => {
    bytes += chunk.length;
    if (bytes <= maxBytes) chunks.push(chunk);
    else overflowed();
  });
  return () => Buffer.concat(chunks);
}

/** Runs a command. However that ends, everything that it started has been killed when this returns. */
export async function runTree(
  { command, cwd, env, stdin, timeoutMs }: Launch,
  { settings, unshare, cgroup }: Enclosure,
  { clock, signal }: Pick<ActionContext, "clock" | "signal">,
): Promise<Exit> {
  signal.throwIfAborted();
  const tree = randomUUID();
  const startedAt = clock.now();
  const [program = SHELL, ...args] = [...unshare, ...supervised(command, settings, cgroup?.folder)];
  const child = spawn(program, args, {
    cwd,
    env: { ...env, [TREE_VARIABLE]: tree },
    // A group of its own, which one signal reaches and the terminal's Ctrl-C does not.
    detached: true,
    stdio: ["pipe", "pipe", "pipe", "pipe"],
  });
  const { pid } = child;
  if (pid === undefined) throw (await once(child, "error"))[0];
  const since = unshare.length === 0 ? startTimeOf(pid) : undefined;
  const closed = new Promise((resolve) => child.once("close", resolve));

  let running = true;
  let stoppedBy: Limit | undefined;
  // Once the group is empty its id is free for another, so it is never signalled after that.
  const killGroup = (): void => {
    if (running) kill(-pid);
  };
  const stop = (limit: Limit): void => {
    stoppedBy ??= limit;
    killGroup();
  };
  const stdout = capture(child.stdout, settings.processOutputBytes, () => stop("output"));
  const stderr = capture(child.stderr, settings.processOutputBytes, () => stop("output"));
  // A program need not read its input.
  child.stdin.on("error", () => {}).end(stdin);
  child.stdio[3]?.on("error", () => {});

  // The resource limit is for each process; only a cgroup can add them up.
  const watchCpu = async (): Promise<void> => {
    if (!running || !cgroup) return;
    if ((await cgroup.cpuMs()) > settings.processCpuTime) stop("cpu");
    else clock.after(CPU_CHECK_MS, watchCpu);
  };
  void watchCpu();
  const cancelTimeout = clock.after(timeoutMs, () => stop("time"));
  signal.addEventListener("abort", killGroup);

  const exitCode = await new Promise<number>((resolve) =>
    child.once("exit", (code, by) => resolve(code ?? 128 + constants.signals[by ?? "SIGKILL"])),
  );
  const durationMs = clock.now() - startedAt;
  cancelTimeout();
  signal.removeEventListener("abort", killGroup);
  killGroup();
  running = false;
  await cgroup?.kill();
  if (since !== undefined) await killStrays(tree, since);

  const abandon = (): void => {
    for (const stream of child.stdio) stream?.destroy();
  };
  const cancelDrain = clock.after(DRAIN_MS, () => clock.soon(abandon));
  await closed;
  cancelDrain();

  signal.throwIfAborted();
  if (exitCode === 128 + constants.signals.SIGXCPU) stoppedBy ??= "cpu";
  if (await cgroup?.ranOutOfMemory()) stoppedBy ??= "memory";
  return { exitCode, stoppedBy, stdout: stdout(), stderr: stderr(), durationMs };
}
