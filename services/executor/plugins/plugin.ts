import type { CallToolResult } from "@modelcontextprotocol/sdk/types.js";
import {
  DEFAULT_TENANT,
  describeThrown,
  durationMs,
  type Failure,
  FailureError,
  failure,
  type Json,
  type JsonObject,
} from "@waybill/protocol";
import {
  backoffMs,
  coalesced,
  type Logger,
  matchesPattern,
  type Settings,
  sleep,
  withJitter,
} from "@waybill/runtime";
import type { ActionContext } from "../actions/action.ts";
import type { ExecutorContext } from "../context.ts";
import { Redactor } from "../secrets/redactor.ts";
import { Secrets } from "../secrets/run-secrets.ts";
import { Connection } from "./connection.ts";
import { actionsOf, type ToolHost } from "./tools.ts";
import { ANSWER_TOO_LARGE } from "./transport.ts";

type PluginSettings = Settings["plugins"][number];

const BACKOFF = { initialMs: 250, maxMs: 30_000, factor: 2 };
/** A plugin that stayed up this long has its backoff forgiven. */
const STABLE_MS = 60_000;
/** Long enough for a launcher to download the server. */
const START_TIMEOUT_MS = 120_000;
/** What a program needs in order to run. None of it is a credential. */
const INHERITED = ["PATH", "HOME", "LANG", "TMPDIR", "TZ", "SYSTEMROOT"];
/** JSON-RPC's errors for a request that will never be right. */
const FINAL_ERRORS = new Set<unknown>([-32_700, -32_600, -32_601, -32_602]);

/** Keeps one MCP server running, and its tools in the catalogue. They stay there while it is down. */
export class Plugin implements ToolHost {
  readonly name: string;
  hasListed = false;
  readonly #context: ExecutorContext;
  readonly #settings: PluginSettings;
  readonly #log: Logger;
  readonly #stopping = new AbortController();
  #redactor = new Redactor();
  #connection: Connection | undefined;
  #upSince: number | undefined;
  #supervision: Promise<void> | undefined;

  constructor(context: ExecutorContext, settings: PluginSettings) {
    this.name = settings.name;
    this.#context = context;
    this.#settings = settings;
    this.#log = context.log.child({ plugin: settings.name });
  }

  get isUp(): boolean {
    return this.#upSince !== undefined && this.#connection?.transport.ending === undefined;
  }

  /** Resolves once the first attempt has succeeded or failed. */
  start(): Promise<void> {
    return new Promise((tried) => {
      this.#supervision = this.#supervise(tried);
    });
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#connection?.transport.close();
    await this.#supervision;
  }

  async call(tool: string, input: JsonObject, context: ActionContext): Promise<CallToolResult> {
    const { tenant, traceparent, effectKey, signal } = context;
    const { tenants = ["*"] } = this.#settings;
    if (!tenants.some((pattern) => matchesPattern(pattern, tenant))) {
      const message = `The tenant ${tenant} may not use the plugin "${this.name}". Add it to the plugin's tenants`;
      throw new FailureError({ code: "PLUGIN_DENIED", message, retryable: false });
    }
    const [connection, redactor] = [this.#connection, this.#redactor];
    if (!connection || !this.isUp) {
      const message = `The plugin "${this.name}" is down and being restarted. The executor's log says why`;
      throw new FailureError({ code: "PLUGIN_UNAVAILABLE", message, retryable: true });
    }
    const meta = { traceparent, "waybill/effectKey": effectKey };
    const answer = await connection.call(tool, input, meta, signal).catch((error: unknown) => {
      const reason = this.#failureOf(error, connection, context);
      throw new FailureError({ ...reason, message: String(redactor.message(reason.message)) });
    });
    return (
      answer.isError ? redactor.message(answer as Json) : redactor.data(answer as Json)
    ) as CallToolResult;
  }

  warn(tool: string, message: string): void {
    this.#log.warn({ tool }, "%s", message);
  }

  #failureOf(error: unknown, { transport }: Connection, { maxResultBytes }: ActionContext): Failure {
    const plugin = `The plugin "${this.name}"`;
    if (transport.ending)
      return failure("INTERRUPTED", `${plugin} stopped during the call: ${transport.ending}`);
    const code = error instanceof Error && "code" in error ? error.code : undefined;
    if (code === ANSWER_TOO_LARGE)
      return failure("RESULT_TOO_LARGE", `The result is larger than the limit of ${maxResultBytes} bytes`);
    if (typeof code !== "number")
      return failure("BAD_REPLY", `${plugin} gave an answer that is not MCP: ${describeThrown(error)}`);
    const message = `${plugin} answered with ${describeThrown(error)}`;
    return { code: "PLUGIN_ERROR", message, retryable: !FINAL_ERRORS.has(code), details: { code } };
  }

  async #supervise(tried: () => void): Promise<void> {
    const { clock, random } = this.#context;
    const { signal } = this.#stopping;
    for (let failures = 1; !signal.aborted; failures++) {
      const ending = await this.#live(tried).catch(describeThrown);
      if (clock.now() - (this.#upSince ?? Infinity) >= STABLE_MS) failures = 1;
      this.#upSince = undefined;
      tried();
      if (signal.aborted) break;
      const retryInMs = withJitter(backoffMs(BACKOFF, failures), random);
      this.#log.warn({ reason: this.#redactor.message(ending), failures, retryInMs }, "plugin is down");
      await sleep(clock, retryInMs, signal).catch(() => {});
    }
    this.#log.info("plugin stopped");
  }

  /** Runs the process once, and says why it ended. */
  async #live(onUp: () => void): Promise<string> {
    const { clock } = this.#context;
    const connection = await this.#prepare();
    this.#stopping.signal.throwIfAborted();
    this.#connection = connection;
    const { transport } = connection;
    const relist = this.#lister(connection);
    const stopTimer = clock.after(START_TIMEOUT_MS, () =>
      transport.kill(`it did not start within ${START_TIMEOUT_MS} ms`),
    );
    try {
      await connection.open(() => {
        relist().catch((error) => {
          const reason = this.#redactor.message(describeThrown(error));
          if (this.isUp) this.#log.warn({ reason }, "plugin did not list its changed tools");
        });
      });
      await relist();
      stopTimer();
      this.#upSince = clock.now();
      this.#log.info("plugin is up");
      onUp();
      await this.#watch(connection);
    } catch (error) {
      stopTimer();
      transport.kill(`it could not start: ${describeThrown(error)}`);
    }
    await transport.closed;
    return transport.ending ?? "it ended";
  }

  /** Secrets are read at each start, so a restart picks up a changed one. */
  async #prepare(): Promise<Connection> {
    const { command, args = [], cwd, env: written = {} } = this.#settings;
    const secrets = new Secrets(this.#context, DEFAULT_TENANT);
    const { redactor } = secrets;
    this.#redactor = redactor;
    const env: Record<string, string> = {};
    for (const name of INHERITED) if (process.env[name]) env[name] = process.env[name];
    for (const [name, value] of Object.entries(written)) env[name] = await secrets.credential(value);
    return Connection.prepare({
      command,
      args,
      cwd,
      env,
      // A tool may give its result twice, as data and as escaped text, and a list of tools can be long.
      maxMessageBytes: 4 * this.#context.settings.maxResultBytes + 4 * 2 ** 20,
      print: (line) => this.#log.info({ line: redactor.message(line) }, "plugin wrote"),
    });
  }

  /** Listings take turns, so that an old one never lands last, and changes that arrive during one share the next. */
  #lister(connection: Connection): () => Promise<void> {
    return coalesced(async () => {
      const tools = await connection.tools();
      this.#context.catalogue.provide(this.name, actionsOf(this, tools));
      this.hasListed = true;
      this.#log.info({ tools: tools.length }, "plugin listed its tools");
    });
  }

  /** Pings until the process is gone, and kills it if it stops answering. */
  async #watch(connection: Connection): Promise<void> {
    const { clock } = this.#context;
    const { pingInterval = "10s", pingTimeout = "30s" } = this.#settings;
    const { transport } = connection;
    let stopTimer = (): void => {};
    const check = async (): Promise<void> => {
      stopTimer = clock.after(durationMs(pingTimeout), () =>
        transport.kill(`it did not answer a ping within ${pingTimeout}`),
      );
      await connection.ping();
      stopTimer();
      if (transport.ending === undefined) stopTimer = clock.after(durationMs(pingInterval), check);
    };
    stopTimer = clock.after(durationMs(pingInterval), check);
    await transport.closed;
    stopTimer();
  }
}
