import {
  acceptedStatus,
  type Destination,
  EgressDenied,
  fromTextColumn,
  type HttpClient,
  type HttpResponse,
  isSuccess,
  MAX_REPLY_BYTES,
  sharedRead,
  Undeliverable,
} from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { pauseAsGone, subscriptionById } from "../store/partners.ts";
import { render } from "./formats.ts";
import { partnerRetry } from "./retry.ts";
import { keyOf, liveSecrets, type Secret, signedHeaders } from "./signatures.ts";

const GONE = 410;

/** Each attempt reads the subscription, so a pause, a new URL or a new secret holds at once on every replica. */
export function partnerDestination(context: OrchestratorContext, http: HttpClient, id: string): Destination {
  const { db, clock, log, settings } = context;
  const read = sharedRead(clock, async () => (await db.read(subscriptionById({ id })))[0]);
  return {
    concurrency: settings.outboxConcurrency,
    retry: partnerRetry(settings),
    // Also once it is deleted: its deliveries are withdrawn, but some may be waiting in a lane.
    isPaused: async () => (await read(id))?.paused !== 0,
    async send(message, traceparent) {
      const subscription = await read(id);
      if (!subscription) throw new Undeliverable("The subscription has been deleted");
      const now = clock.now();
      const secrets = liveSecrets(subscription.secrets, now);
      const { type, body } = render(subscription.format, message);
      const headers = { "Content-Type": type, traceparent, ...signedHeaders(message.id, now, body, secrets) };
      const url = new URL(fromTextColumn(subscription.url));
      const limits = { timeoutMs: settings.deliveryTimeout, maxResponseBytes: MAX_REPLY_BYTES };
      const response = await http
        .send({ url, method: "POST", headers, body, ...limits })
        .catch((error: unknown) => {
          throw error instanceof EgressDenied ? new Undeliverable(error.message) : error;
        });
      if (response.status === GONE && (await db.commit({ guard: pauseAsGone(subscription) })))
        log.warn(
          { tenant: message.tenant, subscriptionId: id },
          "a partner answered 410, so its subscription is paused",
        );
      return acceptedStatus(isSuccess(response) ? response : withoutSecrets(response, secrets));
    },
  };
}

/** The start of a refusal is logged, and a receiver that cannot verify may well print its secret. */
function withoutSecrets(response: HttpResponse, secrets: Secret[]): HttpResponse {
  const spellings = secrets
    .map(keyOf)
    .flatMap((key) => [key, key.replaceAll("/", "\\/"), encodeURIComponent(key)]);
  const text = spellings.reduce((rest, key) => rest.replaceAll(key, "[redacted]"), response.body.toString());
  return { ...response, body: Buffer.from(text) };
}
