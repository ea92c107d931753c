import { unescape as percentDecode } from "node:querystring";
import { asText, decodeText, type Json, type JsonObject, parseJson, stringifyJson } from "@waybill/protocol";
import type { HttpRequest, HttpResponse } from "@waybill/runtime";
import type { RequestSpec } from "./spec.ts";

export type Outgoing = Pick<HttpRequest, "url" | "method" | "headers" | "body">;

/** Header names are lower case, so that the spec's own headers replace the defaults, or with null remove them. */
export function encodeRequest(spec: RequestSpec, defaultHeaders: Record<string, string>): Outgoing {
  const url = new URL(spec.url);
  const query = formEncode(spec.query ?? {});
  if (query) url.search = url.search ? `${url.search}&${query}` : query;

  const [body, contentType] = encodeBody(spec);
  const given = { "user-agent": "waybill", "content-type": contentType, ...defaultHeaders };
  const headers = new Map<string, string>();
  for (const group of [given, spec.headers ?? {}, authHeader(spec, url)]) {
    for (const [name, value] of Object.entries(group)) {
      if (value === null) headers.delete(name.toLowerCase());
      else if (value !== undefined) headers.set(name.toLowerCase(), asText(value));
    }
  }
  return { url, method: (spec.method ?? "GET").toUpperCase(), headers: Object.fromEntries(headers), body };
}

/** Any string as a header value. Printable ASCII with no `%` is unchanged. */
export function headerSafe(text: string): string {
  return text.replace(/[^!-$&-~]/g, (unit) => `%${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function formEncode(fields: JsonObject): string {
  const pairs = Object.entries(fields).flatMap(([key, value]) =>
    (Array.isArray(value) ? value : [value]).flatMap((item) => (item === null ? [] : [[key, asText(item)]])),
  );
  return new URLSearchParams(pairs as [string, string][]).toString();
}

function encodeBody({ body, bodyEncoding }: RequestSpec): [body?: string | Uint8Array, contentType?: string] {
  if (body === undefined || (body === null && !bodyEncoding)) return [];
  switch (bodyEncoding ?? (typeof body === "string" ? "text" : "json")) {
    case "raw":
      return [asText(body)];
    case "json":
      return [stringifyJson(body), "application/json"];
    case "form":
      return [formEncode(body as JsonObject), "application/x-www-form-urlencoded"];
    case "base64":
      return [Buffer.from(asText(body), "base64"), "application/octet-stream"];
    case "text":
      return [asText(body), "text/plain; charset=utf-8"];
  }
}

function authHeader({ auth }: RequestSpec, url: URL): Record<string, string | undefined> {
  const basic = (credentials: string): string => `Basic ${Buffer.from(credentials).toString("base64")}`;
  switch (auth?.type) {
    case "bearer":
      return { authorization: `Bearer ${auth.token}` };
    case "basic":
      return { authorization: basic(`${auth.username}:${auth.password ?? ""}`) };
    case "apiKey":
      return { [auth.headerName ?? ""]: auth.headerValue };
    default:
      return url.username || url.password
        ? { authorization: basic(percentDecode(`${url.username}:${url.password}`)) }
        : {};
  }
}

export type DecodedResponse = {
  status: number;
  headers: JsonObject;
  body: Json;
  bodyEncoding?: "base64";
};

/** No `maxDepth` is higher. Much deeper, and the value would overflow the stack of whatever prints it. */
const DEEPEST_JSON = 1000;

/** The body is parsed if it is JSON, a string if it is text, base64 otherwise, and null if empty. */
export function decodeResponse(response: HttpResponse): DecodedResponse {
  const { status, body } = response;
  const headers = response.headers as JsonObject;
  if (body.length === 0) return { status, headers, body: null };

  const contentType = String(headers["content-type"] ?? "");
  const charset = /charset="?([\w-]+)/i.exec(contentType)?.[1];
  const isJson = /[/+]json\b/i.test(contentType);
  let text: string;
  try {
    text = isJson && !charset ? decodeText(body) : new TextDecoder(charset, { fatal: true }).decode(body);
  } catch {
    return { status, headers, body: body.toString("base64"), bodyEncoding: "base64" };
  }
  try {
    return { status, headers, body: isJson ? parseJson(text, DEEPEST_JSON) : text };
  } catch {
    return { status, headers, body: text };
  }
}
