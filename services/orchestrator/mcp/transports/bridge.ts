import type { Readable } from "node:stream";
import {
  StreamableHTTPClientTransport,
  StreamableHTTPError,
} from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import type { FetchLike } from "@modelcontextprotocol/sdk/shared/transport.js";
import {
  ErrorCode,
  isInitializeRequest,
  isJSONRPCRequest,
  type JSONRPCMessage,
  type JSONRPCRequest,
  type RequestId,
} from "@modelcontextprotocol/sdk/types.js";
import { describeThrown, stringifyJson } from "@waybill/protocol";
import { type Clock, InFlight, type Logger, type Settings, within } from "@waybill/runtime";
import { lineOf, messagesIn } from "./lines.ts";
import { rpcFailure } from "./messages.ts";

/** How long the answers that are due may take once the input has ended. */
const GRACE_MS = 1500;
const REJOIN = "waybill-rejoin";
const FOR_EVER = {
  initialReconnectionDelay: 1000,
  maxReconnectionDelay: 30_000,
  reconnectionDelayGrowFactor: 1.5,
  maxRetries: Number.POSITIVE_INFINITY,
};

export interface BridgeOptions {
  url: URL;
  headers: Record<string, string>;
  input: Readable;
  write(text: string): Promise<void>;
  settings: Settings;
  clock: Clock;
  log: Logger;
  fetch: FetchLike;
}

/** Passes messages between stdio and a server's /mcp, until the input ends. Every request gets an answer. */
export async function bridge(options: BridgeOptions): Promise<void> {
  const { url, headers, input, settings, clock, log } = options;
  const work = new InFlight();
  const write = (message: unknown): Promise<void> => work.track(options.write(lineOf(message)));
  const unanswered = new Map<RequestId, (answered: boolean) => void>();
  /** By the text that the SDK makes of each, in which a long number is not yet a number. */
  const outgoing = new Map<string, JSONRPCMessage>();
  let hello: JSONRPCRequest | undefined;
  let joined = Promise.resolve(await connect());

  async function send(to: string | URL, init?: RequestInit): Promise<Response> {
    const message = outgoing.get(String(init?.body));
    const response = await options
      .fetch(to, message ? { ...init, body: stringifyJson(message) } : init)
      .catch((error: unknown) => {
        // Once closed, the SDK would go on trying to open its stream. This status tells it that there is none.
        if (init?.method === "GET" && init.signal?.aborted) return new Response(null, { status: 405 });
        throw error;
      });
    if (!message || !isJSONRPCRequest(message) || response.status !== 200 || !response.body) return response;
    // The SDK says nothing when a reply ends without its answer.
    const { readable, writable } = new TransformStream();
    const giveUp = (): void => clock.soon(() => unanswered.get(message.id)?.(false));
    response.body.pipeTo(writable).then(giveUp, giveUp);
    return new Response(readable, response);
  }

  async function connect(): Promise<StreamableHTTPClientTransport> {
    const transport = new StreamableHTTPClientTransport(url, {
      requestInit: { headers },
      reconnectionOptions: FOR_EVER,
      fetch: send,
    });
    transport.onerror = (err) => log.debug({ err }, "the connection to the server failed");
    transport.onmessage = (message) => {
      const id = "method" in message ? undefined : message.id;
      if ("result" in message && id === hello?.id && typeof message.result.protocolVersion === "string")
        transport.setProtocolVersion(message.result.protocolVersion);
      if (id !== REJOIN) void write(message);
      if (id !== undefined) unanswered.get(id)?.(true);
    };
    await transport.start();
    return transport;
  }

  /** A client on stdio knows nothing of sessions, so one that has expired is replaced for it. */
  async function rejoin(old: StreamableHTTPClientTransport, first: JSONRPCRequest): Promise<typeof old> {
    const transport = await connect();
    if (old.protocolVersion) transport.setProtocolVersion(old.protocolVersion);
    await transport.send({ ...first, id: REJOIN });
    await transport.send({ jsonrpc: "2.0", method: "notifications/initialized" });
    await old.close();
    return transport;
  }

  async function deliver(message: JSONRPCMessage): Promise<void> {
    const used = joined;
    const transport = await used;
    try {
      await transport.send(message);
    } catch (error) {
      if (!(error instanceof StreamableHTTPError && error.code === 404 && transport.sessionId && hello))
        throw error;
      if (joined === used) joined = rejoin(transport, hello).catch(() => transport);
      await (await joined).send(message);
    }
  }

  async function forward(message: JSONRPCMessage): Promise<void> {
    const id = isJSONRPCRequest(message) ? message.id : undefined;
    const answered = id === undefined || new Promise<boolean>((resolve) => unanswered.set(id, resolve));
    const text = JSON.stringify(message);
    outgoing.set(text, message);
    try {
      await deliver(message).finally(() => outgoing.delete(text));
      if (!(await answered))
        throw new Error("it went away before it answered, so the call may have had its effect");
    } catch (error) {
      const reason = reasonFor(error, url);
      log.warn(reason);
      if (id !== undefined) await write(rpcFailure(ErrorCode.InternalError, reason, id));
    }
    if (id !== undefined) unanswered.delete(id);
  }

  for await (const read of messagesIn(input, settings)) {
    if ("failure" in read) {
      await write(read.failure);
      continue;
    }
    const { message } = read;
    const forwarded = work.track(forward(message));
    if ("method" in message && message.method === "notifications/cancelled")
      unanswered.get(message.params?.requestId as RequestId)?.(true);
    if (!isJSONRPCRequest(message) || !isInitializeRequest(message)) continue;
    hello = message;
    // What follows needs the session that this makes.
    await forwarded;
  }

  await within(clock, GRACE_MS, work.idle());
  const transport = await joined;
  await within(clock, GRACE_MS, transport.terminateSession());
  await transport.close();
}

function reasonFor(error: unknown, { origin }: URL): string {
  if (!(error instanceof StreamableHTTPError)) {
    const cause = error instanceof Error ? (error.cause ?? error) : error;
    return `Cannot reach Waybill at ${origin}: ${describeThrown(cause)}. Start it with "waybill serve", or correct --url.`;
  }
  const detail = /"detail":"((?:[^"\\]|\\.)*)"/.exec(error.message)?.[1]?.replaceAll('\\"', '"');
  const hint = error.code === 401 ? " Give waybill mcp a token in WAYBILL_TOKEN." : "";
  return `Waybill at ${origin} answered ${error.code}: ${detail ?? error.message}${hint}`;
}
