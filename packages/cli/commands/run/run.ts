import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve, sep } from "node:path";
import { BOTH_SERVICES, callablesOf, closeStores, openStores, type Stores, startServer } from "@waybill/host";
import type { ExecutionView, Orchestrator } from "@waybill/orchestrator";
import type { Json } from "@waybill/protocol";
import {
  bodyLimits,
  createLogger,
  exportSpans,
  LOCAL_CALLER,
  loadSettings,
  newSecret,
  type Settings,
  systemPlatform,
} from "@waybill/runtime";
import type { Command } from "commander";
import { thenExit } from "../../code/exit.ts";
import { JSON_INPUT, readJsonInput } from "../../files/inputs.ts";
import { type Flags, settingsOf, withSettings } from "../../options.ts";
import { printJson } from "../../output.ts";
import { nextSignal } from "../../signals.ts";
import { isWorthShowing, timelineLine } from "../../timeline.ts";
import { type Cast, castOf } from "./cast.ts";
import { Terminal } from "./terminal.ts";

const WAIT_MS = 3_600_000;

type RunFlags = Flags & { input?: string; name?: string };

export function addRunCommand(program: Command): void {
  const command = program
    .command("run <file>")
    .description("run a workflow, from a file or a module, with no server; asks for its tasks and signals")
    .option("--name <name>", "which workflow, if the module exports several")
    .option("--input <json>", `the input: ${JSON_INPUT}`);
  withSettings(command, settingsOf(BOTH_SERVICES)).action(thenExit(run));
}

async function run(path: string, flags: RunFlags): Promise<void> {
  const configured = loadSettings(flags, process.env);
  // Standard output is for the result, whatever a workflow's own code logs.
  const { log, info, debug } = console;
  Object.assign(console, { log: console.error, info: console.error, debug: console.error });
  const execution = await castOf(path, flags.name, configured)
    .then((cast) => runPrivately(path, cast, configured, flags))
    .finally(() => Object.assign(console, { log, info, debug }));
  if (flags.json) printJson(execution);
  else if (execution.status === "completed") printJson(execution.output);
  process.exitCode = execution.status === "completed" ? 0 : 1;
}

async function runPrivately(
  path: string,
  cast: Cast,
  configured: Settings,
  flags: RunFlags,
): Promise<ExecutionView> {
  const input =
    flags.input === undefined ? null : await readJsonInput(flags.input, "--input", bodyLimits(configured));

  const scratch = flags.data ? undefined : mkdtempSync(join(tmpdir(), "waybill-"));
  const settings = {
    ...privateSettings(configured, flags, scratch),
    scripts: configured.scripts ?? folderOf(path, configured.workflows),
  };
  const log = await createLogger(
    flags.logLevel || process.env.WAYBILL_LOG_LEVEL ? settings.logLevel : "warn",
    "pretty",
    2,
  );
  const flushSpans = await exportSpans("waybill", process.env);
  let lent: Stores = {};
  try {
    const platform = systemPlatform(log);
    // Only its secrets are read.
    if (scratch && configured.vaultPassphrase)
      lent = await openStores(["executor"], "tool", configured, platform);
    const server = await startServer({
      services: BOTH_SERVICES,
      settings,
      platform,
      env: process.env,
      ignoreTriggers: true,
      vaultStore: lent.executor,
    });
    let workers: { close(): Promise<void> } | undefined;
    try {
      workers = await cast.code?.serve(server.url, settings.token);
      return await execute(server.services.orchestrator as Orchestrator, cast, input);
    } finally {
      await workers?.close();
      await server.stop();
    }
  } finally {
    await closeStores(lent);
    await flushSpans();
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
}

/** The workflows folder if the file is in it, so that a script has the path that it has on a server. */
function folderOf(file: string, workflows: string | undefined): string {
  return workflows && resolve(file).startsWith(resolve(workflows) + sep) ? workflows : dirname(file);
}

/**
 * A run must not touch the store or the port of a server that the same settings describe. It listens
 * only so that external jobs can call back, under a token that nobody knows.
 */
function privateSettings(settings: Settings, flags: Flags, scratch: string | undefined): Settings {
  return {
    ...settings,
    data: scratch ?? settings.data,
    databaseUrl: flags.databaseUrl ? settings.databaseUrl : undefined,
    workflows: undefined,
    host: flags.host ? settings.host : "127.0.0.1",
    port: flags.port ? settings.port : 0,
    publicUrl: flags.publicUrl ? settings.publicUrl : undefined,
    executorToken: settings.executorToken ?? settings.token,
    token: settings.token ?? newSecret(),
  };
}

async function execute(
  orchestrator: Orchestrator,
  { files, code }: Cast,
  input: Json,
): Promise<ExecutionView> {
  const { workflows, executions, controls } = orchestrator;
  let main = { name: "", version: "" };
  for (const file of files) main = await workflows.register(LOCAL_CALLER, file, callablesOf(files));
  const { name, version } = code?.main ?? main;

  let root: { id: string; time: string } | undefined;
  // A refusal means that the execution ended first.
  const cancel = (reason: string): unknown =>
    root && controls.cancel(LOCAL_CALLER, root.id, { reason }).catch(() => {});
  const terminal = new Terminal(orchestrator, cancel);
  /** By execution: what stands before its steps' ids, which for a child is the step that started it. */
  const prefixes = new Map<string, string>();
  orchestrator.onEntry((id, entry) => {
    if (entry.type === "execution.started") {
      const parent = entry.data.parent as { executionId: string; stepId: string } | undefined;
      if (!root && !parent) {
        root = { id, time: entry.time };
        prefixes.set(id, "");
      }
      if (parent && prefixes.has(parent.executionId))
        prefixes.set(id, `${prefixes.get(parent.executionId)}${parent.stepId}/`);
    }
    const prefix = prefixes.get(id);
    if (!root || prefix === undefined) return;
    if (isWorthShowing(entry)) terminal.print(timelineLine(entry, root.time, prefix));
    terminal.notice(id, entry);
  });

  // Progress is printed before `start` returns, and whoever sees it may already interrupt.
  const stopped = nextSignal();
  try {
    let { execution } = await executions.start(LOCAL_CALLER, name, { input, version: version ?? null });
    void stopped.then((signal) => cancel(`Stopped by ${signal}`));
    while (!execution.endedAt) execution = await executions.get(LOCAL_CALLER, execution.id, WAIT_MS);
    return execution;
  } finally {
    terminal.close();
  }
}
