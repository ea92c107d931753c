import { BOTH_SERVICES, startServer } from "@waybill/host";
import { bridgeMcp } from "@waybill/orchestrator";
import { expectShape, field } from "@waybill/protocol";
import {
  bearer,
  createLogger,
  LOCAL_CALLER,
  loadSettings,
  StartupError,
  systemClock,
  systemPlatform,
} from "@waybill/runtime";
import type { Command } from "commander";
import { settingsOf, withSettings } from "../options.ts";
import { type RemoteFlags, requireHttpUrl } from "../remote/connection.ts";
import { nextSignal } from "../signals.ts";

export function addMcpCommands(program: Command): void {
  const command = program
    .command("mcp")
    .description("serve MCP on standard input and output")
    .option(
      "--url <url>",
      "pass everything to this server (WAYBILL_URL), instead of running the services here",
    )
    .option(
      "--agent <name>",
      "the agent's name in histories and for tasks (WAYBILL_AGENT); a token has its own",
    )
    .option("--tenant <tenant>", "the tenant to act in (WAYBILL_TENANT); a token has its own");
  withSettings(command, settingsOf(BOTH_SERVICES)).action(serveMcp);
}

async function serveMcp(flags: RemoteFlags): Promise<void> {
  const { env, stdin: input } = process;
  const write = takeStdout();
  const hasStore = flags.data !== undefined || flags.databaseUrl !== undefined;
  if (flags.url && hasStore)
    throw new StartupError(
      "Give --url for a running server, or --data or --database-url to run one here; not both.",
    );
  const url = flags.url ?? (hasStore ? undefined : env.WAYBILL_URL);
  const [agent, tenant] = [flags.agent ?? env.WAYBILL_AGENT, flags.tenant ?? env.WAYBILL_TENANT].map(
    (value) => value || undefined,
  );
  if (tenant) expectShape(field.tenant(), tenant, "INVALID_REQUEST", "--tenant");
  const settings = loadSettings(flags, env);
  const log = await createLogger(settings.logLevel, "json", 2);
  // A signal ends the input, so that there is one way to stop.
  void nextSignal().then(() => input.push(null));

  if (url) {
    const headers = { ...bearer(settings.token), ...(tenant && { "X-Tenant": tenant }) };
    const streams = { input, write };
    await bridgeMcp({
      url: endpointOf(url, agent),
      headers,
      ...streams,
      settings,
      log,
      clock: systemClock,
      fetch,
    });
    return;
  }

  const platform = systemPlatform(log);
  const portless = settings.port === undefined;
  const server = await startServer({ services: BOTH_SERVICES, settings, platform, env, portless }).catch(
    (error: unknown) => {
      if (!(error instanceof StartupError && error.message.startsWith("Another Waybill process")))
        throw error;
      throw new StartupError(`${error.message} If it is "waybill serve", reach it with --url instead.`);
    },
  );
  try {
    const caller = { ...LOCAL_CALLER, tenant: tenant ?? null };
    await server.services.orchestrator?.mcp.serveStdio({ caller, agent, input, write });
  } finally {
    await server.stop();
  }
}

/** Keeps standard output for the protocol. What anything else prints, such as a user's action, goes to stderr. */
function takeStdout(): (text: string) => Promise<void> {
  const { stdout, stderr } = process;
  const write = stdout.write.bind(stdout);
  stdout.write = stderr.write.bind(stderr);
  // A client that has gone closes the input too.
  stdout.on("error", () => {});
  return (text) => new Promise((resolve) => write(text, () => resolve()));
}

function endpointOf(server: string, agent: string | undefined): URL {
  requireHttpUrl(server);
  const url = new URL(server);
  url.pathname = url.pathname.replace(/(\/mcp)?\/*$/, "/mcp");
  if (agent) url.searchParams.set("agent", agent);
  return url;
}
