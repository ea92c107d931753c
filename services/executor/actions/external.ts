import {
  asText,
  durationMs,
  FailureError,
  failure,
  field,
  type Json,
  parseJson,
  stringifyJson,
} from "@waybill/protocol";
import { backoffMs, holds } from "@waybill/runtime";
import { type ActionContext, defineAction, Parked } from "./action.ts";
import {
  checkExternal,
  DEFAULT_HEARTBEAT_TIMEOUT_SECONDS,
  ExternalInput,
  type FollowUp,
  overResponse,
  overStart,
  type Poll,
} from "./external-input.ts";
import { sendOptions } from "./http/actions.ts";
import type { DecodedResponse } from "./http/encode.ts";
import { isExpected, isTransient, sendRequest, statusFailure } from "./http/send.ts";
import type { RequestSpec } from "./http/spec.ts";

/** These requests only hand over or look at a job, so they should be quick. */
export const JOB_REQUEST_TIMEOUT_MS = 30_000;
const SHORTEST_POLL_MS = 10;

type Checkpoint = { start: DecodedResponse | null; polls: number };

export const external = defineAction({
  name: "core.external",
  version: 1,
  description: "A job in another system, which reports back or is polled.",
  input: ExternalInput,
  output: field.anyJson(),
  // A start that was cut off is sent again with the same Idempotency-Key and the same callback URLs.
  idempotent: true,
  check: checkExternal,
  external: {
    heartbeatTimeoutMs,
    needsRun: (input) => Boolean(input?.start ?? input?.poll),
    cancelRequest: (input, checkpoint) =>
      input?.cancel && { method: "POST", ...addressed(input.cancel, input, checkpoint as Checkpoint | null) },
  },
  async run(input, context) {
    const checkpoint = context.checkpoint as Checkpoint | null;
    if (checkpoint && input?.poll) return poll(input.poll, input, checkpoint, context);
    const start = input?.start ? await sendStart(input.start, context) : null;
    return park(input, { start, polls: 0 }, true);
  },
});

function heartbeatTimeoutMs(input: ExternalInput): number {
  return Math.ceil((input?.heartbeatTimeout ?? DEFAULT_HEARTBEAT_TIMEOUT_SECONDS) * 1000);
}

async function sendStart(start: RequestSpec, context: ActionContext): Promise<DecodedResponse> {
  const { completionUrl = "", heartbeatUrl = "" } = context.callbacks ?? {};
  const spec = { method: "POST", ...start };
  const options = sendOptions(context, JOB_REQUEST_TIMEOUT_MS);
  const headers = {
    ...options.headers,
    "Waybill-Completion-Url": completionUrl,
    "Waybill-Heartbeat-Url": heartbeatUrl,
  };
  const response = withoutSecret(await sendRequest(spec, { ...options, headers }), context);
  if (!isExpected(spec, response.status)) throw statusFailure(spec, response);
  return response;
}

async function poll(
  request: Poll,
  input: ExternalInput,
  last: Checkpoint,
  context: ActionContext,
): Promise<Json | Parked> {
  const spec = addressed(request, input, last);
  const next = { ...last, polls: last.polls + 1 };
  let response: DecodedResponse;
  try {
    // No Idempotency-Key: a server that honours it would repeat its first answer for ever.
    const options = {
      ...sendOptions(context, JOB_REQUEST_TIMEOUT_MS),
      headers: { traceparent: context.traceparent },
    };
    response = withoutSecret(await sendRequest(spec, options), context);
  } catch (error) {
    if (error instanceof FailureError && error.failure.retryable) return park(input, next, false);
    throw error;
  }
  if (!isExpected(spec, response.status)) {
    if (isTransient(response.status)) return park(input, next, false);
    throw statusFailure(spec, response);
  }

  const scope = { ...response, response, start: last.start };
  if (request.failure !== undefined && holds(overResponse(request.failure), scope)) {
    const details = { status: response.status, body: response.body };
    throw new FailureError(failure("EXTERNAL_FAILED", `The job failed: ${request.failure}`, details));
  }
  if (!holds(overResponse(request.success), scope)) return park(input, next, true);
  return request.result === undefined ? response : overResponse(request.result).evaluate(scope);
}

function park(input: ExternalInput, checkpoint: Checkpoint, alive: boolean): Parked {
  if (!input?.poll) return new Parked(checkpoint, alive);
  const initialMs = durationMs(input.poll.interval ?? "1s");
  const longest = input.poll.maxInterval ? durationMs(input.poll.maxInterval) : Math.max(initialMs, 60_000);
  // Polls are the heartbeat, so they must come more often than it is due.
  const maxMs = Math.min(longest, heartbeatTimeoutMs(input) / 2 || Infinity);
  const delay = backoffMs({ initialMs, maxMs, factor: 2 }, checkpoint.polls + 1);
  return new Parked(checkpoint, alive, Math.max(delay, SHORTEST_POLL_MS));
}

function addressed(
  { urlFrom, ...request }: FollowUp,
  input: ExternalInput,
  checkpoint: Checkpoint | null,
): RequestSpec {
  if (urlFrom === undefined) return request as RequestSpec;
  const address = asText(overStart(urlFrom).evaluate({ start: checkpoint?.start ?? null }));
  const base = input?.start?.url;
  const url = URL.canParse(address, base) ? new URL(address, base).href : "";
  if (!/^https?:/.test(url))
    throw new FailureError(failure("EXPRESSION_FAILED", `"${urlFrom}" is not an http URL`));
  return { ...request, url };
}

/** A server may echo the callback URLs, and what it answers can end up in an error or a result. */
function withoutSecret(response: DecodedResponse, { callbacks }: ActionContext): DecodedResponse {
  const secret = callbacks && new URL(callbacks.completionUrl).searchParams.get("token");
  const text = stringifyJson(response);
  return secret && text.includes(secret)
    ? (parseJson(text.replaceAll(secret, "redacted")) as DecodedResponse)
    : response;
}
