import {
  describeThrown,
  excerpt,
  isJsonObject,
  type Json,
  PROBLEMS,
  Problem,
  type ProblemCode,
  parseJson,
  type SizeLimits,
  stringifyJson,
} from "@waybill/protocol";
import {
  bearer,
  bodyLimits,
  httpClient,
  isSuccess,
  loadSettings,
  type SettingName,
  type Settings,
  StartupError,
  systemClock,
} from "@waybill/runtime";
import type { Command } from "commander";
import { type Flags, withSettings } from "../options.ts";
import { printable, printJson } from "../output.ts";

const TIMEOUT_MS = 120_000;
const MAX_REPLY_BYTES = 512 * 1024 * 1024;

export type RemoteFlags = Flags & Record<string, string | undefined>;

export interface Call {
  /** A buffer is sent as it is. Members that are undefined are left out. */
  body?: Uint8Array | Json | Record<string, Json | undefined>;
  query?: Record<string, string | undefined>;
  headers?: Record<string, string>;
}

/** A running server's HTTP API. */
export interface Remote {
  limits: SizeLimits;
  /** `path` follows /api/v1. Throws the server's refusal. */
  call<Body>(method: string, path: string, call?: Call): Promise<Body>;
}

/** What a command gives: the JSON for `--json`, and the text for people. */
export type Shown = [json: unknown, text: string];

type Act = (remote: Remote, flags: RemoteFlags, ...operands: string[]) => Promise<Shown>;

export type AddCommand = (usage: string, description: string, act: Act) => Command;

/** Adds the options that say which server to talk to, and as whom. */
export function withServer(command: Command, settings: SettingName[] = []): Command {
  command
    .option("--url <url>", "the server (WAYBILL_URL, or this machine at the configured port)")
    .option("--tenant <tenant>", "for the administrator: the tenant to act in (WAYBILL_TENANT)");
  return withSettings(command, ["token", ...settings]);
}

/** A group of commands that talk to a server. */
export function remoteGroup(program: Command, name: string, description: string): AddCommand {
  const group = program.command(name).description(description);
  // `run` is a command of its own.
  if (name.endsWith("s") && name !== "runs") group.alias(name.replace(/ies$/, "y").replace(/s$/, ""));
  return (usage, summary, act) => remoteCommand(group.command(usage).description(summary), act);
}

/** Makes the command ask a server, and print what `act` gives. */
export function remoteCommand(command: Command, act: Act): Command {
  return withServer(command).action(async () => {
    const flags = command.opts<RemoteFlags>();
    const [json, text] = await connected(flags, (remote) => act(remote, flags, ...command.args));
    if (flags.json) printJson(json);
    else console.log(printable(text));
  });
}

/** A path with each value as one segment, whatever characters it has. */
export function path(pieces: TemplateStringsArray, ...values: string[]): string {
  // These would vanish from the path or step up it, and so reach another route.
  const vanishing = values.find((value) => /^\.{0,2}$/.test(value));
  if (vanishing !== undefined)
    throw new Problem(
      "INVALID_REQUEST",
      `An id or a name cannot be ${vanishing ? `"${vanishing}"` : "empty"}.`,
    );
  return String.raw(pieces, ...values.map(encodeURIComponent));
}

export function serverUrl(url: string | undefined, { port }: Settings): string {
  return url ?? (process.env.WAYBILL_URL || `http://127.0.0.1:${port || 4400}`);
}

export function requireHttpUrl(url: string): void {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url))
    throw new StartupError(`--url must be an http or https URL, not "${url}".`);
}

export async function connected<Result>(
  flags: RemoteFlags,
  work: (remote: Remote) => Promise<Result>,
): Promise<Result> {
  const settings = loadSettings({ config: flags.config, token: flags.token }, process.env);
  const base = serverUrl(flags.url, settings).replace(/\/+$/, "");
  requireHttpUrl(base);
  const tenant = flags.tenant ?? process.env.WAYBILL_TENANT;
  const http = httpClient(systemClock);

  async function call<Body>(
    method: string,
    route: string,
    { body, query = {}, headers }: Call = {},
  ): Promise<Body> {
    const url = new URL(`${base}/api/v1${route}`);
    for (const [name, value] of Object.entries(query))
      if (value !== undefined) url.searchParams.set(name, value);
    const request = {
      url,
      method,
      timeoutMs: TIMEOUT_MS,
      maxResponseBytes: MAX_REPLY_BYTES,
      headers: { ...bearer(settings.token), ...(tenant ? { "X-Tenant": tenant } : {}), ...headers },
      body: body === undefined || body instanceof Uint8Array ? body : stringifyJson(body),
    };
    const response = await http.send(request).catch((error: unknown) => {
      throw new StartupError(
        `Cannot reach Waybill at ${base}: ${describeThrown(error)}. Start it with "waybill serve", or set --url.`,
      );
    });
    const text = response.body.toString();
    const answer = /json/.test(String(response.headers["content-type"])) ? jsonIn(text) : undefined;
    if (isSuccess(response) && answer !== undefined) return answer as Body;
    if (!isJsonObject(answer) || !Object.hasOwn(PROBLEMS, String(answer.code))) {
      throw new StartupError(
        `${base} answered ${response.status}, but not as Waybill does: ${excerpt(text)}`,
      );
    }
    throw new Problem(answer.code as ProblemCode, String(answer.detail), answer);
  }

  return work({ limits: bodyLimits(settings), call }).finally(() => http.close());
}

/** A proxy's reply may be anything, whatever its content type says. */
function jsonIn(text: string): Json | undefined {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}
