import { bearer, type HttpClient } from "../http/client.ts";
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
  return target?.url ? postingDestination(target.url, target.token, settings, http) : undefined;
}

export function postingDestination(
  address: string,
  token: string | undefined,
  settings: Settings,
  http: HttpClient,
): Destination {
  const url = new URL(address);
  return {
    concurrency: settings.outboxConcurrency,
    retry: eventRetry(settings),
    async send({ body }, traceparent) {
      const headers = { "Content-Type": "application/json", traceparent, ...bearer(token) };
      const limits = { timeoutMs: settings.deliveryTimeout, maxResponseBytes: MAX_REPLY_BYTES };
      return acceptedStatus(await http.send({ url, method: "POST", headers, body, ...limits }));
    },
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
