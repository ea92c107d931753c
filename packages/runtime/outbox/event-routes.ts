import { bearer, type HttpClient, type HttpResponse } from "../http/client.ts";
import { matchesPattern } from "../pattern.ts";
import type { Settings } from "../settings/settings.ts";
import { acceptedStatus } from "./attempts.ts";
import type { Destination, RetryPolicy } from "./message.ts";

// Where the event that answers a command goes. Only settings decide: a command can never name an address.

const ENDPOINT = "endpoint";
const ROUTE = "route:";

export const MAX_REPLY_BYTES = 1024 * 1024;

/** The destination of the first route that matches a command's `source`. */
export function routedDestination(source: string, { eventRoutes }: Settings): string | undefined {
  const route = eventRoutes.find((candidate) => matchesPattern(candidate.source, source));
  return route && ROUTE + route.source;
}

export function endpointDestination({ eventEndpoint }: Settings): string | undefined {
  return eventEndpoint && ENDPOINT;
}

/** Resolves a name that one of the two functions above gave. */
export function eventDestination(
  name: string | undefined,
  settings: Settings,
  http: HttpClient,
): Destination | undefined {
  const { eventEndpoint: url, eventToken: token, eventRoutes } = settings;
  const target =
    name === ENDPOINT ? { url, token } : eventRoutes.find(({ source }) => ROUTE + source === name);
  if (!target?.url) return undefined;
  const post = eventPoster(target.url, target.token, settings, http);
  return {
    concurrency: settings.outboxConcurrency,
    retry: eventRetry(settings),
    send: async ({ body }, traceparent) => acceptedStatus(await post(body, traceparent)),
  };
}

export function eventPoster(
  address: string,
  token: string | undefined,
  { deliveryTimeout: timeoutMs }: Settings,
  http: HttpClient,
): (body: string, traceparent?: string) => Promise<HttpResponse> {
  const url = new URL(address);
  return (body, traceparent) => {
    const headers = {
      "Content-Type": "application/json",
      ...(traceparent && { traceparent }),
      ...bearer(token),
    };
    return http.send({ url, method: "POST", headers, body, timeoutMs, maxResponseBytes: MAX_REPLY_BYTES });
  };
}

export function eventRetry(settings: Settings): RetryPolicy {
  return {
    initialMs: settings.outboxRetryInitialMs,
    maxMs: settings.outboxRetryMaxMs,
    factor: settings.outboxRetryFactor,
    maxAttempts: settings.outboxRetryMaxAttempts,
  };
}
