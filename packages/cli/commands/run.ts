import { mkdtempSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import type { ExecutionView, Orchestrator } from "@waybill/orchestrator";
import { decodeText, describeThrown, type Json, parseJson } from "@waybill/protocol";
import {
  createLogger,
  exportSpans,
  formatDiagnostic,
  LOCAL_CALLER,
  loadSettings,
  newSecret,
  type Settings,
  StartupError,
  systemPlatform,
} from "@waybill/runtime";
import type { Command } from "commander";
import { startServer } from "../host/server.ts";
import { BOTH_SERVICES } from "../host/stores.ts";
import { readWorkflowFile } from "../host/workflow-files.ts";
import { type Flags, settingsOf, withSettings } from "../options.ts";
import { printable, printJson } from "../output.ts";
import { nextSignal } from "../signals.ts";
import { timelineLine } from "../timeline.ts";
import { invalidWorkflow } from "./validate.ts";

const WAIT_MS = 3_600_000;

export function addRunCommand(program: Command): void {
  const command = program
    .command("run <file>")
    .description("run a workflow with no server, and print its output")
    .option("--input <json>", "the input: JSON, @FILE, or - for standard input");
  withSettings(command, settingsOf(BOTH_SERVICES)).action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const configured = loadSettings(flags, process.env);
  const { file, errors, warnings } = await readWorkflowFile(path, configured);
  if (!file) throw invalidWorkflow(path, errors);
  for (const warning of warnings) console.error(printable(`warning: ${formatDiagnostic(path, warning)}`));
  const input = await readInput(flags.input, configured);

  const scratch = flags.data ? undefined : mkdtempSync(join(tmpdir(), "waybill-"));
  const settings = privateSettings(configured, flags, scratch);
  const log = await createLogger(
    flags.logLevel || process.env.WAYBILL_LOG_LEVEL ? settings.logLevel : "warn",
    "pretty",
    2,
  );
  const flushSpans = await exportSpans("waybill", process.env);
  try {
    const server = await startServer({
      services: BOTH_SERVICES,
      settings,
      platform: systemPlatform(log),
      env: process.env,
    });
    const orchestrator = server.services.orchestrator as Orchestrator;
    const execution = await execute(orchestrator, file.source, input).finally(server.stop);
    if (flags.json) printJson(execution);
    else if (execution.status === "completed") printJson(execution.output);
    process.exitCode = execution.status === "completed" ? 0 : 1;
  } finally {
    await flushSpans();
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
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
    host: flags.host ? settings.host : "127.0.0.1",
    port: flags.port ? settings.port : 0,
    publicUrl: flags.publicUrl ? settings.publicUrl : undefined,
    executorToken: settings.executorToken ?? settings.token,
    token: settings.token ?? newSecret(),
  };
}

async function execute(orchestrator: Orchestrator, source: string, input: Json): Promise<ExecutionView> {
  const { workflows, executions } = orchestrator;
  const { name, version } = await workflows.register(LOCAL_CALLER, source);
  let first: { id: string; time: string } | undefined;
  orchestrator.onEntry((id, entry) => {
    if (entry.type === "execution.started") first ??= { id, time: entry.time };
    if (id === first?.id && entry.type !== "step.reasked") console.error(timelineLine(entry, first.time));
  });

  let { execution } = await executions.start(LOCAL_CALLER, name, { input, version });
  const { id } = execution;
  // A refusal means that the execution ended first.
  void nextSignal().then((signal) =>
    executions.cancel(LOCAL_CALLER, id, { reason: `Stopped by ${signal}` }).catch(() => {}),
  );
  while (!execution.endedAt) execution = await executions.get(LOCAL_CALLER, id, WAIT_MS);
  return execution;
}

async function readInput(flag: unknown, { maxDepth, maxBodyBytes }: Settings): Promise<Json> {
  if (typeof flag !== "string") return null;
  try {
    // Not readFileSync: once that has read a pipe, Node 20 stops resolving the links in node_modules.
    const bytes =
      flag === "-"
        ? await buffer(process.stdin)
        : flag.startsWith("@")
          ? await readFile(flag.slice(1))
          : Buffer.from(flag);
    if (bytes.length > maxBodyBytes) throw new Error(`it is larger than the limit of ${maxBodyBytes} bytes`);
    return parseJson(decodeText(bytes), maxDepth);
  } catch (error) {
    throw new StartupError(`--input cannot be read as JSON: ${describeThrown(error)}`);
  }
}
