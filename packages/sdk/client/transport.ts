import { type JsonObject, stringifyJson } from "@waybill/protocol";
import type { Client } from "./client.ts";
import { ROUTES } from "./generated.ts";

/** One request to the API, by whatever way it travels. */
export interface Request {
  operation: keyof typeof ROUTES;
  params: Record<string, string>;
  query: JsonObject;
  /** By lower-case name. */
  headers: Record<string, string>;
  body: string | undefined;
  signal: AbortSignal | undefined;
  waitSeconds: number;
}

/** Resolves with the reply's JSON, or with a `Response` where the route has none. Rejects with an `ApiError`. */
export type Transport = (request: Request) => Promise<unknown>;

export interface Arguments {
  query?: object;
  body?: unknown;
  headers?: Record<string, string>;
  wait?: number;
  signal?: AbortSignal;
  [parameter: string]: unknown;
}

export function requestOf(operation: Request["operation"], given: Arguments = {}): Request {
  const { query = {}, body, headers: own = {}, wait, signal, ...params } = given;
  const isFile = typeof body === "string" && "takesText" in ROUTES[operation];
  const headers = Object.fromEntries(Object.entries(own).map(([name, value]) => [name.toLowerCase(), value]));
  if (wait !== undefined) headers.prefer = `wait=${wait}`;
  if (body !== undefined) headers["content-type"] ??= isFile ? "application/yaml" : "application/json";
  return {
    operation,
    headers,
    signal,
    params: params as Request["params"],
    // Over HTTP an empty parameter counts as absent, and so it must in this process.
    query: Object.fromEntries(Object.entries(query).filter(([, value]) => (value ?? "") !== "")),
    body: body === undefined || isFile ? body : stringifyJson(body),
    waitSeconds: wait ?? 0,
  };
}

/** The path and the query string. */
export function targetOf({ operation, params, query }: Request): string {
  const path = ROUTES[operation].path.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = params[name];
    // These would be read as steps up or across the path, and so reach another route.
    if (typeof value !== "string" || /^\.{0,2}$/.test(value))
      throw new TypeError(`${operation} needs "${name}", as text that is more than dots.`);
    return encodeURIComponent(value);
  });
  const search = Object.entries(query).map(([name, value]): [string, string] => [name, String(value)]);
  return search.length === 0 ? path : `${path}?${new URLSearchParams(search)}`;
}

export function clientOn(transport: Transport): Client {
  const names = Object.keys(ROUTES) as Request["operation"][];
  const methods = names.map((name) => [name, async (given?: Arguments) => transport(requestOf(name, given))]);
  return Object.fromEntries(methods);
}
