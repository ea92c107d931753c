import { setFlagsFromString } from "node:v8";
import { BOTH_SERVICES, type Server, startServer, VERSION } from "@waybill/host";
import {
  createLogger,
  exportSpans,
  loadSettings,
  type ServiceName,
  type Settings,
  StartupError,
  systemPlatform,
} from "@waybill/runtime";
import type { Command } from "commander";
import { collectDefaultMetrics } from "prom-client";
import { type Flags, settingsOf, withSettings } from "../options.ts";
import { nextSignal } from "../signals.ts";

export function addServerCommands(program: Command): void {
  const add = (name: string, description: string, services: ServiceName[]): void => {
    withSettings(program.command(name).description(description), settingsOf(services)).action(
      (flags: Flags) => serve(services, flags),
    );
  };
  add("serve", "run the orchestrator and the executor on one port", BOTH_SERVICES);
  add("orchestrator", "run the orchestrator alone", ["orchestrator"]);
  add("executor", "run the executor alone", ["executor"]);
}

async function serve(services: ServiceName[], flags: Flags): Promise<void> {
  const settings = loadSettings(flags, process.env);
  const alone = services.length === 1 ? services[0] : undefined;
  if (alone === "orchestrator" && !settings.executorUrl) {
    throw new StartupError("An orchestrator alone needs --executor-url, such as http://127.0.0.1:4401.");
  }
  limitGarbage();
  const log = await createLogger(
    settings.logLevel,
    process.stdout.isTTY && !flags.json ? "pretty" : "json",
    1,
  );
  const flushSpans = await exportSpans(alone ? `waybill-${alone}` : "waybill", process.env);
  const platform = systemPlatform(log);
  collectDefaultMetrics({ register: platform.metrics, eventLoopMonitoringPrecision: 100 });

  const signal = nextSignal();
  const server = await startServer({ services, settings, platform, env: process.env });
  log.info({ url: server.url, services, version: VERSION }, "listening");
  if (alone === "executor" && !settings.eventEndpoint && !settings.orchestratorUrl) {
    log.warn(
      "events will wait in the outbox until --orchestrator-url or OPENACT_STEPFLOW_EVENT_ENDPOINT is set",
    );
  }
  if (!flags.json) console.error(welcome(server, settings));

  log.info({ signal: await signal }, "finishing the work in progress");
  await server.stop();
  await flushSpans();
  log.info("stopped");
}

/** Under load, V8 would let the heap grow to four times what is in use before it collects. This makes it twice. */
function limitGarbage(): void {
  if (!process.execArgv.some((flag) => /^--heap.growing.percent/.test(flag)))
    setFlagsFromString("--heap-growing-percent=100");
}

function welcome({ url, workflows, services }: Server, { token }: Settings): string {
  const curl = `curl${token ? ' -H "Authorization: Bearer $WAYBILL_TOKEN"' : ""}`;
  const example = workflows.includes("hello")
    ? `${curl} ${url}/api/v1/workflows/hello/executions -H 'Prefer: wait=5' -d '{"input": {"name": "you"}}'`
    : `${curl} ${url}/api/v1/${services.orchestrator ? "workflows" : "orchestrator/runs"}`;
  return `\nWaybill ${VERSION} is listening on ${url}\n\nOpen the console:\n  ${url}/\n\nTry:\n  ${example}\n`;
}
