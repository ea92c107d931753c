import { Readable } from "node:stream";
import { describeThrown, excerpt, isJsonObject, type Json, mapValues, parseJson } from "@waybill/protocol";
import { ApiError } from "../errors.ts";
import { ROUTES } from "./generated.ts";
import { type Transport, targetOf } from "./transport.ts";

/** Beyond any wait that the request asks for. */
const PATIENCE_MS = 60_000;

export interface Address {
  url: string;
  token?: string;
  tenant?: string;
}

export function httpTransport({ url, token, tenant }: Address): {
  transport: Transport;
  close(): Promise<void>;
} {
  const base = URL.canParse(url) ? new URL(url) : undefined;
  if (!base?.protocol.startsWith("http"))
    throw new TypeError(`"${excerpt(String(url))}" is not a URL such as http://127.0.0.1:4400.`);
  const prefix = base.pathname.replace(/\/$/, "");
  const identity = {
    ...(token && { authorization: `Bearer ${token}` }),
    ...(tenant && { "x-tenant": tenant }),
  };
  const pool = import("undici").then(({ Pool }) => new Pool(base.origin));

  const transport: Transport = async (request) => {
    const { operation, headers, body, signal, waitSeconds } = request;
    const route = ROUTES[operation];
    const options = { method: route.method, path: prefix + targetOf(request), body, signal };
    const timeouts = { headersTimeout: waitSeconds * 1000 + PATIENCE_MS, bodyTimeout: PATIENCE_MS };
    let [status, text] = [0, ""];
    try {
      const reply = await (await pool).request({
        ...options,
        ...timeouts,
        headers: { ...identity, ...headers },
      });
      status = reply.statusCode;
      if ("raw" in route && status < 300) {
        const init = { status, headers: mapValues(reply.headers, String) };
        return new Response(Readable.toWeb(reply.body) as ReadableStream, init);
      }
      text = await reply.body.text();
    } catch (cause) {
      signal?.throwIfAborted();
      throw unreachable(base.origin, cause);
    }
    return replyIn(base.origin, status, text);
  };
  return { transport, close: async () => (await pool).destroy() };
}

export function unreachable(origin: string, cause: unknown): ApiError {
  const detail = `Cannot reach Waybill at ${origin}: ${describeThrown(cause)}`;
  return new ApiError({ status: 0, code: "UNREACHABLE", detail }, { cause });
}

/** The JSON of a reply. Throws if it is a refusal, or is not Waybill's. */
export function replyIn(origin: string, status: number, text: string): Json {
  const json = jsonIn(text);
  if (status < 300 && json !== undefined) return json;
  if (isJsonObject(json) && typeof json.code === "string")
    throw new ApiError({ ...json, status, code: json.code, detail: String(json.detail) });
  const detail = `${origin} answered ${status}, and not as Waybill does: ${excerpt(text)}`;
  throw new ApiError({ status, code: "BAD_REPLY", detail });
}

function jsonIn(text: string): Json | undefined {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}
