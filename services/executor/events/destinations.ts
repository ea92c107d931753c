import { type CommandEnvelope, EVENTS_PATH, type Json, orchestratorTrn, parseJson } from "@waybill/protocol";
import {
  type Destination,
  type Destinations,
  EventCopy,
  endpointDestination,
  eventDestination,
  eventRetry,
  postingDestination,
  routedDestination,
  type Settings,
  Undeliverable,
} from "@waybill/runtime";
import type { ExecutorContext } from "../context.ts";
import { JOB, jobDestination } from "./job-cancellation.ts";

export const ORCHESTRATOR = "orchestrator";

/** In one process a delivery takes no socket, only a place in the next commit. */
const IN_PROCESS_CONCURRENCY = 1024;

const NO_FEED = (): Promise<void> =>
  Promise.reject(
    new Undeliverable("This copy is for an orchestrator's feed. Set orchestratorUrl, and redrive it"),
  );

/** Hands an event to an orchestrator in this process, and resolves once that has stored it. */
export type EventReceiver = (event: Json | EventCopy, traceparent: string) => Promise<unknown>;

export function eventDestinationFor({ source, tenant }: CommandEnvelope, settings: Settings): string {
  const ours = settings.orchestratorUrl && source === orchestratorTrn(tenant) ? ORCHESTRATOR : undefined;
  return routedDestination(source, settings) ?? ours ?? endpointDestination(settings) ?? ORCHESTRATOR;
}

/** Whether there is an orchestrator that keeps a feed, and wants the events that go elsewhere too. */
export function copiesEvents(
  { feedRoutedEvents, orchestratorUrl }: Settings,
  builtIn?: EventReceiver,
): boolean {
  return feedRoutedEvents && (builtIn !== undefined || orchestratorUrl !== undefined);
}

export function executorDestinations(context: ExecutorContext, builtIn?: EventReceiver): Destinations {
  const { settings, http } = context;
  const retry = eventRetry(settings);
  const job = jobDestination(context);

  const orchestrator = (): Destination | undefined => {
    const { orchestratorUrl, token } = settings;
    if (builtIn) {
      const send: Destination["send"] = async ({ kind, body }, traceparent) => {
        const event = parseJson(body);
        await builtIn(kind === "copy" ? new EventCopy(event) : event, traceparent);
      };
      return { concurrency: IN_PROCESS_CONCURRENCY, retry, send };
    }
    if (orchestratorUrl) {
      const url = orchestratorUrl.replace(/\/+$/, "") + EVENTS_PATH;
      const copies = postingDestination(`${url}?copy=true`, token, settings, http);
      return withCopiesTo(copies.send, postingDestination(url, token, settings, http));
    }
    const endpoint = eventDestination(endpointDestination(settings), settings, http);
    return endpoint && withCopiesTo(NO_FEED, endpoint);
  };

  return (name) => {
    if (name === ORCHESTRATOR) return orchestrator();
    return name.startsWith(JOB) ? job : eventDestination(name, settings, http);
  };
}

function withCopiesTo(sendCopy: Destination["send"], destination: Destination): Destination {
  return {
    ...destination,
    send: (message, traceparent) =>
      (message.kind === "copy" ? sendCopy : destination.send)(message, traceparent),
  };
}
