import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { client, eventually } from "./client.ts";
import { freePort } from "./ports.ts";
import { scratchFolder } from "./storage.ts";

export const ROOT = join(import.meta.dirname, "..", "..");

const cleanEnv = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(WAYBILL|OPENACT|OTEL)_/.test(name)),
);

/** Starts the built `waybill` command. It is killed when the test ends. */
export function launch(args, { env = {}, cwd = scratchFolder(), stdin } = {}) {
  const child = spawn(process.execPath, [join(ROOT, "bin", "waybill.js"), ...args], {
    cwd,
    env: { ...cleanEnv, ...env },
  });
  child.stdin.end(stdin);
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  const exited = once(child, "close").then(([code, signal]) => ({ code, signal, ...output }));
  const kill = (signal) => {
    child.kill(signal);
    return exited;
  };
  onTestFinished(() => kill("SIGKILL").then(() => {}));
  return { child, output, exited, kill };
}

/** Runs a command to its end: `{code, stdout, stderr}`. */
export function waybill(args, options) {
  return launch(args, options).exited;
}

/** A server in a process of its own. Without `--port` it takes a free one. */
export async function serveProcess(args, options) {
  const running = launch(args.includes("--port") ? args : [...args, "--port", "0"], options);
  const logs = () => running.output.stdout.split("\n").slice(0, -1).map(JSON.parse);
  const url = await Promise.race([
    eventually(() => logs().find(({ msg }) => msg === "listening").url),
    running.exited.then(({ stderr }) => Promise.reject(new Error(`The server exited: ${stderr}`))),
  ]);
  return { ...client(url), ...running, logs, restart: () => serveProcess(args, options) };
}

/** An orchestrator and an executor as two processes, each of which can be killed and restarted. */
export async function serveApart(storage, { executor = [], orchestrator = [], env } = {}) {
  const [executorPort, orchestratorPort] = [await freePort(), await freePort()];
  const [executorProcess, orchestratorProcess] = await Promise.all([
    serveProcess(
      [
        "executor",
        "--port",
        executorPort,
        "--orchestrator-url",
        `http://127.0.0.1:${orchestratorPort}`,
        ...storage.flags,
        ...executor,
      ],
      { env },
    ),
    serveProcess(
      [
        "orchestrator",
        "--port",
        orchestratorPort,
        "--executor-url",
        `http://127.0.0.1:${executorPort}`,
        ...storage.flags,
        ...orchestrator,
      ],
      { env },
    ),
  ]);
  return { executor: executorProcess, orchestrator: orchestratorProcess };
}
