import { type CommandEnvelope, EVENTS_PATH, type Json, orchestratorTrn, parseJson } from "@waybill/protocol";
import {
  bearer,
  type Destination,
  type Destinations,
  fromJsonColumn,
  type HttpClient,
  isSuccess,
  matchesPattern,
  refusal,
  type Settings,
} from "@waybill/runtime";
import { JOB_REQUEST_TIMEOUT_MS } from "../actions/external.ts";
import { effectHeaders } from "../actions/http/actions.ts";
import { isExpected, sendRequest, statusFailure } from "../actions/http/send.ts";
import type { RequestSpec } from "../actions/http/spec.ts";

export const ORCHESTRATOR = "orchestrator";
const ENDPOINT = "endpoint";
const ROUTE = "route:";
const JOB = "job:";

const MAX_REPLY_BYTES = 1024 * 1024;
/** In one process a delivery takes no socket, only a place in the next commit. */
const IN_PROCESS_CONCURRENCY = 1024;

/** Hands an event to an orchestrator in this process, and resolves once that has stored it. */
export type EventReceiver = (event: Json, traceparent: string) => Promise<unknown>;

/** The body of a `cancel` delivery. */
export interface CancelRequest {
  request: RequestSpec;
  effectKey: string;
}

/** Only settings choose where an event goes: a command can never name an address. */
export function eventDestinationFor({ source, tenant }: CommandEnvelope, settings: Settings): string {
  const route = settings.eventRoutes.find((candidate) => matchesPattern(candidate.source, source));
  if (route) return ROUTE + route.source;
  if (settings.orchestratorUrl && source === orchestratorTrn(tenant)) return ORCHESTRATOR;
  return settings.eventEndpoint ? ENDPOINT : ORCHESTRATOR;
}

export function cancelDestination(request: RequestSpec): string {
  return JOB + new URL(request.url).origin;
}

export function executorDestinations(
  settings: Settings,
  http: HttpClient,
  builtIn?: EventReceiver,
): Destinations {
  const retry = {
    initialMs: settings.outboxRetryInitialMs,
    maxMs: settings.outboxRetryMaxMs,
    factor: settings.outboxRetryFactor,
    maxAttempts: settings.outboxRetryMaxAttempts,
  };
  const destination = (send: Destination["send"], concurrency = settings.outboxConcurrency): Destination => ({
    concurrency,
    retry,
    send,
  });

  const posting = (address: string, token: string | undefined): Destination => {
    const url = new URL(address);
    return destination(async ({ body }, traceparent) => {
      const headers = { "Content-Type": "application/json", traceparent, ...bearer(token) };
      const limits = { timeoutMs: settings.deliveryTimeout, maxResponseBytes: MAX_REPLY_BYTES };
      const response = await http.send({ url, method: "POST", headers, body, ...limits });
      if (!isSuccess(response)) throw refusal(response);
    });
  };

  const job = destination(async ({ body }, traceparent) => {
    const { request, effectKey } = fromJsonColumn<CancelRequest>(body);
    const headers = effectHeaders(effectKey, traceparent);
    const limits = { timeoutMs: JOB_REQUEST_TIMEOUT_MS, maxResponseBytes: MAX_REPLY_BYTES };
    const response = await sendRequest(request, { http, headers, ...limits });
    // A job that is gone needs no stopping.
    const gone = response.status === 404 || response.status === 410;
    if (!gone && !isExpected(request, response.status)) throw statusFailure(request, response);
  });

  const { eventEndpoint, eventToken, orchestratorUrl } = settings;
  const endpoint = eventEndpoint ? posting(eventEndpoint, eventToken) : undefined;
  const orchestrator = builtIn
    ? destination(
        async ({ body }, traceparent) => void (await builtIn(parseJson(body), traceparent)),
        IN_PROCESS_CONCURRENCY,
      )
    : orchestratorUrl
      ? posting(orchestratorUrl.replace(/\/+$/, "") + EVENTS_PATH, settings.token)
      : endpoint;

  return (name) => {
    if (name === ORCHESTRATOR) return orchestrator;
    if (name === ENDPOINT) return endpoint;
    if (name.startsWith(JOB)) return job;
    const route = settings.eventRoutes.find(({ source }) => ROUTE + source === name);
    return route && posting(route.url, route.token);
  };
}
