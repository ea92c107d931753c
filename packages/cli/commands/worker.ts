import { setTimeout as pause } from "node:timers/promises";
import { codeFilesIn, isFolder } from "@waybill/host";
import { describeThrown, mapValues } from "@waybill/protocol";
import {
  createLogger,
  exportSpans,
  type Logger,
  loadSettings,
  SETTINGS,
  type Setting,
  type Settings,
  StartupError,
} from "@waybill/runtime";
import type { Waybill, Worker, WorkerOptions } from "@waybill/sdk";
import type { Command } from "commander";
import { thenExit } from "../code/exit.ts";
import { loaderFor, loadWorkflows, type Sdk } from "../code/modules.ts";
import { type Flags, withSettings } from "../options.ts";
import { serverUrl } from "../remote/connection.ts";
import { nextSignal } from "../signals.ts";

const RETRY_MS = 500;

type WorkerFlags = Flags &
  Partial<Record<"url" | "tenant" | "concurrency" | "name", string>> & { ignore?: string[] };

export function addWorkerCommand(program: Command): void {
  const command = program
    .command("worker [folder]")
    .description(
      "run the code workflows in a folder, for a server or, with --data or --database-url, with none",
    )
    .option("--url <url>", "the server (WAYBILL_URL, or this machine at the configured port)")
    .option("--tenant <tenant>", "for the administrator: the tenant to work for (WAYBILL_TENANT)")
    .option("--concurrency <count>", "how many executions it runs at once (100)")
    .option("--name <name>", "shown in histories (the host's name and the process id)")
    .option(
      "--ignore <pattern>",
      "files or folders not to load; * is a wildcard; repeatable",
      (pattern, earlier: string[] = []) => [...earlier, pattern],
    );
  withSettings(command, [
    "token",
    "data",
    "databaseUrl",
    "host",
    "port",
    "shutdownTimeout",
    "logLevel",
  ]).action(thenExit(work));
}

async function work(named: string | undefined, flags: WorkerFlags): Promise<void> {
  const settings = loadSettings(flags, process.env);
  const embeds = Boolean(flags.data ?? flags.databaseUrl);
  if (embeds && flags.url)
    throw new StartupError("Give --url to use a server, or --data or --database-url to do without one.");
  if (!/^[1-9]\d{0,8}$/.test(flags.concurrency ?? "1"))
    throw new StartupError(`--concurrency is a whole number from 1, not "${flags.concurrency}".`);
  const folder = named ?? settings.workflows ?? "workflows";
  if (!isFolder(folder))
    throw new StartupError(`${folder} is not a folder. Name the one that holds the workflows.`);

  const loader = await loaderFor(folder);
  const workflows = await loadWorkflows(loader, codeFilesIn(folder, Infinity, flags.ignore));
  if (workflows.length === 0)
    throw new StartupError(`No module in ${folder} exports anything made with defineWorkflow.`);

  const log = await createLogger(
    settings.logLevel,
    process.stdout.isTTY && !flags.json ? "pretty" : "json",
    1,
  );
  const flushSpans = await exportSpans("waybill-worker", embeds ? process.env : {});
  const stopping = new AbortController();
  const signal = nextSignal().finally(() => stopping.abort());
  const waybill = await open(loader.sdk, embeds, settings, flags).catch(cannotStart);
  try {
    const options: WorkerOptions = {
      workflows,
      name: flags.name,
      concurrency: flags.concurrency ? Number(flags.concurrency) : undefined,
      onError: (error) => log.warn(`will keep trying: ${describeThrown(error)}`),
    };
    const worker = await startWhenUp(waybill, options, log, stopping.signal);
    if (!worker) return;
    const names = [...new Set(workflows.map(({ name }) => name))];
    log.info({ url: waybill.url, workerId: worker.id, workflows: names }, "working");
    if (!flags.json && waybill.url) {
      const start = `waybill executions start ${names[0]} --wait --url ${waybill.url}`;
      console.error(`\nRunning ${names.join(", ")} for ${waybill.url}\n\nTry:\n  ${start}\n`);
    }
    log.info({ signal: await signal }, "finishing the work in progress");
    await worker.stop({ timeout: settings.shutdownTimeout });
  } finally {
    await waybill.close();
    await flushSpans();
  }
  log.info("stopped");
}

/** Only a flag embeds, since the `data` of a project's settings is its server's. */
function open({ Waybill }: Sdk, embeds: boolean, settings: Settings, flags: WorkerFlags): Promise<Waybill> {
  const tenant = flags.tenant ?? (process.env.WAYBILL_TENANT || undefined);
  if (!embeds) return Waybill.connect({ url: serverUrl(flags.url, settings), tenant, token: settings.token });
  const databaseUrl = flags.databaseUrl ? settings.databaseUrl : undefined;
  // No other process can open the SQLite files, so without a port nobody could start an execution.
  const port = settings.port ?? (databaseUrl ? undefined : 4400);
  return Waybill.embedded({ tenant, settings: asWritten({ ...settings, databaseUrl, port }) });
}

/** Durations are the only settings that are read as something other than what is written. */
function asWritten(settings: Settings): Record<string, unknown> {
  const declared: Record<string, Setting<unknown>> = SETTINGS;
  return mapValues(settings as Record<string, unknown>, (value, name) =>
    typeof value === "number" && declared[name]?.schema.type === "string" ? `${value}ms` : value,
  );
}

/** Nothing if it is told to stop first. */
async function startWhenUp(
  waybill: Waybill,
  options: WorkerOptions,
  log: Logger,
  signal: AbortSignal,
): Promise<Worker | undefined> {
  for (let first = true; !signal.aborted; first = false) {
    try {
      return await waybill.startWorker(options);
    } catch (error) {
      if (!(error as { transient?: boolean }).transient) cannotStart(error);
      if (first) log.warn(`waiting for the server: ${describeThrown(error)}`);
      await pause(RETRY_MS, undefined, { signal }).catch(() => {});
    }
  }
  return undefined;
}

/** The error may be of another copy of Waybill, so its class says nothing. */
function cannotStart(error: unknown): never {
  throw new StartupError(error instanceof Error ? error.message : describeThrown(error));
}
