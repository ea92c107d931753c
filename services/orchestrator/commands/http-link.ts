import {
  COMMAND_BATCH_PATH,
  decodeText,
  excerpt,
  failure,
  isJsonObject,
  type Json,
  parseJson,
  RUNS_PATH,
  stringifyJson,
  TooDeep,
  withEnvelope,
} from "@waybill/protocol";
import {
  Batcher,
  bearer,
  type HttpClient,
  type HttpResponse,
  ResponseTooLarge,
  refusesEach,
  resultLimits,
} from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { ExecutorLink, LinkReply } from "./executor-link.ts";

interface Sending {
  target: string;
  text: string;
  waitSeconds: number;
  traceparent: string;
}

/** Any executor that speaks the protocol, in any language. */
export function httpLink(
  baseUrl: string,
  token: string | undefined,
  http: HttpClient,
  { settings, clock }: OrchestratorContext,
): ExecutorLink {
  const base = baseUrl.replace(/\/+$/, "");
  const limits = withEnvelope(resultLimits(settings));

  const send = (path: string, headers: Record<string, string>, body?: string): Promise<HttpResponse> =>
    http.send({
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
  const replyOf = ({ status, body }: HttpResponse): LinkReply => ({
    status,
    body: parseLeniently(body, limits.maxDepth),
  });
  const call = async (path: string, headers: Record<string, string>, body?: string): Promise<LinkReply> =>
    replyOf(await send(path, headers, body));

  async function alone({ target, text, waitSeconds, traceparent }: Sending): Promise<LinkReply> {
    const headers = { Prefer: waitSeconds > 0 ? `wait=${waitSeconds}` : "respond-async", traceparent };
    try {
      const response = await send(`/actions/${encodeURIComponent(target)}/execute`, headers, text);
      batcher.hear(response);
      return replyOf(response);
    } catch (error) {
      if (!isPastLimits(error)) throw error;
      // Asking again would bring the same reply.
      const message = `The executor's reply is past the limits of ${settings.maxResultBytes} bytes and ${settings.maxDepth} levels`;
      return { status: 200, body: { status: "failed", error: failure("RESULT_TOO_LARGE", message) } };
    }
  }

  async function together(batch: Sending[]): Promise<(LinkReply | undefined)[]> {
    const items = batch.map(
      ({ text, traceparent }) => `{"traceparent":${JSON.stringify(traceparent)},"command":${text}}`,
    );
    const whole = await call(COMMAND_BATCH_PATH, {}, `{"commands":[${items.join(",")}]}`).catch(
      (error: unknown) => {
        if (!isPastLimits(error)) throw error;
      },
    );
    if (!whole) return [];
    if (refusesEach(whole.status)) return batch.map(() => whole);
    return repliesIn(whole).map((reply, index) => {
      const sent = batch[index];
      if (reply?.status !== 202 || !sent) return reply;
      slow.add(sent.target);
      // A batch hardly waits, so this one has yet to have its own time.
      return sent.waitSeconds > 0 ? undefined : reply;
    });
  }

  const batcher = new Batcher(clock, { alone, together });
  /** Targets that have outlasted a batch. They go alone, where they hold back no other. */
  const slow = new Set<string>();

  return {
    execute({ target }, text, { waitSeconds, traceparent }) {
      const sending = { target, text, waitSeconds, traceparent };
      return slow.has(target) ? alone(sending) : batcher.send(sending, text.length);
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

function repliesIn({ status, body }: LinkReply): (LinkReply | undefined)[] {
  const replies = status === 200 && isJsonObject(body) && Array.isArray(body.replies) ? body.replies : [];
  return replies.map((reply) =>
    isJsonObject(reply) && typeof reply.status === "number" && reply.body !== undefined
      ? { status: reply.status, body: reply.body }
      : undefined,
  );
}

function isPastLimits(error: unknown): boolean {
  return error instanceof ResponseTooLarge || error instanceof TooDeep;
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
