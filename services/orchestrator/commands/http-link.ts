import {
  decodeText,
  excerpt,
  failure,
  type Json,
  parseJson,
  RUNS_PATH,
  stringifyJson,
  TooDeep,
  withEnvelope,
} from "@waybill/protocol";
import { bearer, type HttpClient, ResponseTooLarge, resultLimits, type Settings } from "@waybill/runtime";
import type { ExecutorLink, LinkReply } from "./executor-link.ts";

/** Any executor that speaks the protocol, in any language. */
export function httpLink(
  baseUrl: string,
  token: string | undefined,
  http: HttpClient,
  settings: Settings,
): ExecutorLink {
  const base = baseUrl.replace(/\/+$/, "");
  const limits = withEnvelope(resultLimits(settings));

  const call = async (path: string, headers: Record<string, string>, body?: string): Promise<LinkReply> => {
    const response = await http.send({
      url: new URL(base + path),
      method: body === undefined ? "GET" : "POST",
      headers: {
        ...(body === undefined ? {} : { "Content-Type": "application/json" }),
        ...bearer(token),
        ...headers,
      },
      body,
      timeoutMs: settings.deliveryTimeout,
      maxResponseBytes: limits.maxBytes,
    });
    return { status: response.status, body: parseLeniently(response.body, limits.maxDepth) };
  };

  return {
    async execute({ target }, text, { waitSeconds, traceparent }) {
      const headers = { Prefer: waitSeconds > 0 ? `wait=${waitSeconds}` : "respond-async", traceparent };
      try {
        return await call(`/actions/${encodeURIComponent(target)}/execute`, headers, text);
      } catch (error) {
        if (!(error instanceof ResponseTooLarge || error instanceof TooDeep)) throw error;
        // Asking again would bring the same reply.
        const message = `The executor's reply is past the limits of ${settings.maxResultBytes} bytes and ${settings.maxDepth} levels`;
        return { status: 200, body: { status: "failed", error: failure("RESULT_TOO_LARGE", message) } };
      }
    },
    findRuns: (tenant, commandId) =>
      call(`${RUNS_PATH}?commandId=${encodeURIComponent(commandId)}`, { "X-Tenant": tenant }),
    cancelRun: (tenant, runId, reason) =>
      call(
        `${RUNS_PATH}/${encodeURIComponent(runId)}/cancel`,
        { "X-Tenant": tenant },
        stringifyJson({ reason }),
      ),
  };
}

/** A proxy's error page is not JSON, but its text still says what went wrong. */
export function parseLeniently(bytes: Buffer, maxDepth: number): Json {
  try {
    return parseJson(decodeText(bytes), maxDepth);
  } catch (error) {
    if (error instanceof TooDeep) throw error;
    return excerpt(bytes.toString("utf8", 0, 1200), 300);
  }
}
