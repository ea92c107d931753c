import { type CommandEnvelope, EVENTS_PATH, type Json, orchestratorTrn, parseJson } from "@waybill/protocol";
import {
  type Destination,
  type Destinations,
  endpointDestination,
  eventDestination,
  eventRetry,
  fromJsonColumn,
  type HttpClient,
  MAX_REPLY_BYTES,
  postingDestination,
  routedDestination,
  type Settings,
} from "@waybill/runtime";
import { JOB_REQUEST_TIMEOUT_MS } from "../actions/external.ts";
import { effectHeaders } from "../actions/http/actions.ts";
import { isExpected, sendRequest, statusFailure } from "../actions/http/send.ts";
import type { RequestSpec } from "../actions/http/spec.ts";

export const ORCHESTRATOR = "orchestrator";
const JOB = "job:";

/** In one process a delivery takes no socket, only a place in the next commit. */
const IN_PROCESS_CONCURRENCY = 1024;

/** Hands an event to an orchestrator in this process, and resolves once that has stored it. */
export type EventReceiver = (event: Json, traceparent: string) => Promise<unknown>;

/** The body of a `cancel` delivery. */
export interface CancelRequest {
  request: RequestSpec;
  effectKey: string;
}

export function eventDestinationFor({ source, tenant }: CommandEnvelope, settings: Settings): string {
  const ours = settings.orchestratorUrl && source === orchestratorTrn(tenant) ? ORCHESTRATOR : undefined;
  return routedDestination(source, settings) ?? ours ?? endpointDestination(settings) ?? ORCHESTRATOR;
}

export function cancelDestination(request: RequestSpec): string {
  return JOB + new URL(request.url).origin;
}

export function executorDestinations(
  settings: Settings,
  http: HttpClient,
  builtIn?: EventReceiver,
): Destinations {
  const retry = eventRetry(settings);
  const job: Destination = {
    concurrency: settings.outboxConcurrency,
    retry,
    async send({ body }, traceparent) {
      const { request, effectKey } = fromJsonColumn<CancelRequest>(body);
      const headers = effectHeaders(effectKey, traceparent);
      const limits = { timeoutMs: JOB_REQUEST_TIMEOUT_MS, maxResponseBytes: MAX_REPLY_BYTES };
      const response = await sendRequest(request, { http, headers, ...limits });
      // A job that is gone needs no stopping.
      const gone = response.status === 404 || response.status === 410;
      if (!gone && !isExpected(request, response.status)) throw statusFailure(request, response);
    },
  };

  const orchestrator = (): Destination | undefined => {
    const { orchestratorUrl, token } = settings;
    if (builtIn) {
      const send: Destination["send"] = async ({ body }, traceparent) =>
        void (await builtIn(parseJson(body), traceparent));
      return { concurrency: IN_PROCESS_CONCURRENCY, retry, send };
    }
    if (orchestratorUrl)
      return postingDestination(orchestratorUrl.replace(/\/+$/, "") + EVENTS_PATH, token, settings, http);
    return eventDestination(endpointDestination(settings), settings, http);
  };

  return (name) => {
    if (name === ORCHESTRATOR) return orchestrator();
    return name.startsWith(JOB) ? job : eventDestination(name, settings, http);
  };
}
