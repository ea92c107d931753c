import {
  describeThrown,
  durationMs,
  excerpt,
  type FailureCode,
  FailureError,
  failure,
  oversize,
  stringifyJson,
} from "@waybill/protocol";
import {
  EgressDenied,
  type HttpClient,
  type HttpResponse,
  RequestTimedOut,
  ResponseTooLarge,
  retryAfterMs,
} from "@waybill/runtime";
import { type DecodedResponse, decodeResponse, encodeRequest, type Outgoing } from "./encode.ts";
import type { RequestSpec } from "./spec.ts";

export interface SendOptions {
  http: HttpClient;
  /** The spec's own headers replace these. */
  headers: Record<string, string>;
  /** For a spec that has no `timeout`. */
  timeoutMs: number | undefined;
  maxResponseBytes: number;
  signal?: AbortSignal;
}

const REDIRECTS = new Set([301, 302, 303, 307, 308]);
/** All that another origin may see of a redirected request's headers: any other could be a credential. */
const PUBLIC_HEADERS = new Set([
  "accept",
  "accept-language",
  "content-type",
  "idempotency-key",
  "user-agent",
]);
const ERROR_BODY_LIMITS = { maxBytes: 8192, maxDepth: 6 };

/** Sends the request and follows its redirects. Throws a `FailureError` if there is no response to return. */
export async function sendRequest(spec: RequestSpec, options: SendOptions): Promise<DecodedResponse> {
  const { http, maxResponseBytes, signal } = options;
  const { timeout = options.timeoutMs, maxRedirects = 10, followRedirects = true } = spec;
  const timeoutMs = typeof timeout === "string" ? durationMs(timeout) : timeout;
  let request = encodeRequest(spec, options.headers);
  for (let redirects = 0; ; redirects++) {
    // Trust in one host does not extend to another that it redirects to.
    const tlsSkipVerify = spec.tlsSkipVerify && request.url.hostname === new URL(spec.url).hostname;
    const sent = http.send({ ...request, timeoutMs, maxResponseBytes, signal, tlsSkipVerify });
    const response = await sent.catch((error) => {
      throw transportFailure(spec, error);
    });
    const next = followRedirects && maxRedirects > 0 && redirected(request, response);
    if (!next) return decodeResponse(response);
    if (redirects === maxRedirects) {
      throw new FailureError(
        failure("HTTP_STATUS", `${label(spec)} was redirected more than ${maxRedirects} times`),
      );
    }
    request = next;
  }
}

export function isExpected({ expect = [], failOnErrorStatus = true }: RequestSpec, status: number): boolean {
  if (!failOnErrorStatus) return true;
  const allowed = [expect].flat().map(String);
  return (
    status < 400 || allowed.includes(String(status)) || allowed.includes(`${Math.floor(status / 100)}xx`)
  );
}

export function isTransient(status: number): boolean {
  return status === 408 || status === 429 || status >= 500;
}

/** For a failure's details, where a step's `retry` looks for it. */
export function retryAfter({ headers }: DecodedResponse): { retryAfterMs?: number } {
  const ms = retryAfterMs(headers);
  return ms === undefined ? {} : { retryAfterMs: ms };
}

export function statusFailure(spec: RequestSpec, response: DecodedResponse): FailureError {
  const { status, body } = response;
  const shown = oversize(body, ERROR_BODY_LIMITS) ? excerpt(stringifyJson(body), 2000) : body;
  const reason = failure("HTTP_STATUS", `${label(spec)} answered ${status}`, {
    status,
    body: shown,
    ...retryAfter(response),
  });
  return new FailureError({ ...reason, retryable: isTransient(status) });
}

/** Leaves out the query and the user, which is where credentials go. */
function label({ method = "GET", url }: RequestSpec): string {
  const { origin, pathname } = new URL(url);
  return `${method.toUpperCase()} ${excerpt(origin + pathname)}`;
}

function transportFailure(spec: RequestSpec, error: unknown): FailureError {
  return new FailureError(failure(transportCode(error), `${label(spec)} failed: ${describeThrown(error)}`));
}

/** For whatever kept a connection from giving an answer. */
export function transportCode(error: unknown): FailureCode {
  if (error instanceof EgressDenied) return "EGRESS_DENIED";
  if (error instanceof RequestTimedOut) return "TIMEOUT";
  return error instanceof ResponseTooLarge ? "RESULT_TOO_LARGE" : "NETWORK_ERROR";
}

function redirected(request: Outgoing, { status, headers }: HttpResponse): Outgoing | undefined {
  const { location } = headers;
  if (!REDIRECTS.has(status) || typeof location !== "string" || !URL.canParse(location, request.url.href)) {
    return undefined;
  }
  const url = new URL(location, request.url);
  if (url.protocol !== "http:" && url.protocol !== "https:") return undefined;
  const becomesGet = status === 303 ? request.method !== "HEAD" : status < 303 && request.method === "POST";
  const kept = Object.entries(request.headers).filter(
    ([name]) =>
      (url.origin === request.url.origin || PUBLIC_HEADERS.has(name)) &&
      !(becomesGet && name === "content-type"),
  );
  const next = { ...request, url, headers: Object.fromEntries(kept) };
  return becomesGet ? { ...next, method: "GET", body: undefined } : next;
}
