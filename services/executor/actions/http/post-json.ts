import { type TOptional, type TUnsafe, Type } from "@sinclair/typebox";
import type { JsonObject } from "@waybill/protocol";
import type { ActionContext } from "../action.ts";
import type { DecodedResponse } from "./encode.ts";
import { sendRequest } from "./send.ts";
import { requestFields } from "./spec.ts";

/** A reply holds more than the result that is made from it, so the limit on results does not apply. */
const MAX_REPLY_BYTES = 8 * 1024 * 1024;

/** A duration, or milliseconds. */
export type Timeout = string | number;

export function timeoutField(fallback: string): TOptional<TUnsafe<Timeout>> {
  const description = "How long to wait for the service: a duration, or milliseconds.";
  return Type.Optional(Type.Unsafe<Timeout>({ ...requestFields.timeout, description, default: fallback }));
}

/** A path under a base URL, whose query stays. */
export function endpoint(baseUrl: string, path: string): URL {
  const url = new URL(baseUrl);
  url.pathname = url.pathname.replace(/\/$/, "") + path;
  return url;
}

/** Calls a vendor's API. It follows no redirect: the body is meant for the configured address alone. */
export function postJson(
  { url, ...request }: { url: URL; headers: Record<string, string>; body: JsonObject; timeout: Timeout },
  { http, signal }: ActionContext,
): Promise<DecodedResponse> {
  return sendRequest(
    { ...request, url: url.href, method: "POST", maxRedirects: 0 },
    { http, signal, headers: {}, timeoutMs: undefined, maxResponseBytes: MAX_REPLY_BYTES },
  );
}
