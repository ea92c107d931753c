import { isIP, type LookupFunction } from "node:net";
import { excerpt, formatDuration } from "@waybill/protocol";
import type { Agent, Dispatcher } from "undici";
import type { Clock } from "../time/clock.ts";
import type { EgressPolicy } from "./egress.ts";

export interface HttpRequest {
  url: URL;
  method: string;
  headers: Record<string, string>;
  body?: string | Uint8Array;
  /** For the whole exchange. With none, only `signal` ends it. */
  timeoutMs?: number;
  maxResponseBytes: number;
  signal?: AbortSignal;
  /** Accepts any certificate. */
  tlsSkipVerify?: boolean;
}

export interface HttpResponse {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  body: Buffer;
}

export class ResponseTooLarge extends Error {}
export class RequestTimedOut extends Error {}

/** Every request that Waybill makes goes through one of these. It follows no redirect. */
export interface HttpClient {
  send(request: HttpRequest): Promise<HttpResponse>;
  close(): Promise<void>;
}

export function httpClient(clock: Clock, egress?: EgressPolicy): HttpClient {
  // The socket is given only addresses that have been checked, so a name cannot resolve otherwise in between.
  const lookup: LookupFunction | undefined =
    egress &&
    ((host, { all }, callback) =>
      egress.resolve(host).then(
        (found) => (all ? callback(null, found) : callback(null, found[0]?.address ?? "", found[0]?.family)),
        (error) => callback(error, []),
      ));
  // Two pools, so that a connection that was never verified cannot serve a request that needs it to be.
  const agents = new Map<boolean, Promise<Agent>>();
  const newAgent = async (skipVerify: boolean): Promise<Agent> => {
    const { Agent } = await import("undici");
    const connect = { lookup, ...(skipVerify && { rejectUnauthorized: false }) };
    // undici gives up on a quiet server after 300 s, which would cut off a slow, healthy action.
    return new Agent({ headersTimeout: 0, bodyTimeout: 0, connect });
  };
  return {
    async send(request) {
      const skipVerify = request.tlsSkipVerify === true;
      const agent = agents.get(skipVerify) ?? newAgent(skipVerify);
      agents.set(skipVerify, agent);
      // An address that is written out is never looked up.
      const { hostname } = request.url;
      if (isIP(hostname) || hostname.startsWith("[")) await egress?.resolve(hostname);
      return exchange(await agent, clock, request);
    },
    async close() {
      for (const agent of agents.values()) await (await agent).destroy();
    },
  };
}

function exchange(agent: Agent, clock: Clock, request: HttpRequest): Promise<HttpResponse> {
  const { url, method, headers, body, timeoutMs, maxResponseBytes, signal } = request;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const chunks: Buffer[] = [];
    let length = 0;
    let head: Omit<HttpResponse, "body">;
    let controller: Dispatcher.DispatchController | undefined;
    let failure: Error | undefined;

    const cleanUp = (): void => {
      cancelTimer?.();
      signal?.removeEventListener("abort", abort);
    };
    const fail = (error: Error): void => {
      if (failure) return;
      failure = error;
      cleanUp();
      controller?.abort(error);
      reject(error);
    };
    const abort = (): void => fail(signal?.reason);
    const cancelTimer =
      timeoutMs === undefined
        ? undefined
        : clock.after(timeoutMs, () =>
            fail(new RequestTimedOut(`no answer within ${formatDuration(timeoutMs)}`)),
          );
    signal?.addEventListener("abort", abort);

    agent.dispatch(
      { origin: url.origin, path: url.pathname + url.search, method, headers, body },
      {
        onRequestStart(started) {
          controller = started;
          if (failure) started.abort(failure);
        },
        onResponseStart(_controller, status, responseHeaders) {
          head = { status, headers: dated(responseHeaders, clock) };
        },
        onResponseData(_controller, chunk) {
          length += chunk.length;
          if (length <= maxResponseBytes) chunks.push(chunk);
          else
            fail(new ResponseTooLarge(`the response is larger than the limit of ${maxResponseBytes} bytes`));
        },
        onResponseEnd() {
          cleanUp();
          resolve({ ...head, body: Buffer.concat(chunks, length) });
        },
        onResponseError: (_controller, error) => fail(error),
      },
    );
  });
}

/** A `Retry-After` date is measured from `Date`. A server may leave that out, and it is then the time of arrival. */
function dated(headers: HttpResponse["headers"], clock: Clock): HttpResponse["headers"] {
  if (headers.date !== undefined || !String(headers["retry-after"]).endsWith("GMT")) return headers;
  return { ...headers, date: new Date(clock.now()).toUTCString() };
}

export function bearer(token: string | undefined): Record<string, string> {
  return token ? { Authorization: `Bearer ${token}` } : {};
}

/** The error for a delivery that was answered with something other than success. */
export function refusal({ status, body }: HttpResponse): Error {
  return new Error(`HTTP ${status} ${excerpt(body.toString("utf8", 0, 1200), 300)}`.trim());
}

export function isSuccess({ status }: HttpResponse): boolean {
  return status >= 200 && status < 300;
}
