import { type CommandEnvelope, type Json, orchestratorTrn, parseJson } from "@waybill/protocol";
import {
  type Destination,
  type Destinations,
  EventCopy,
  endpointDestination,
  eventDestination,
  eventRetry,
  routedDestination,
  type Settings,
  Undeliverable,
} from "@waybill/runtime";
import type { ExecutorContext } from "../context.ts";
import { JOB, jobDestination } from "./job-cancellation.ts";
import { orchestratorSender } from "./orchestrator-sender.ts";

export const ORCHESTRATOR = "orchestrator";

/** In one process a delivery takes no socket, only a place in the next commit. */
const IN_PROCESS_CONCURRENCY = 1024;

const NO_FEED = "This copy is for an orchestrator's feed. Set orchestratorUrl, and redrive it";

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
  const sender = settings.orchestratorUrl ? orchestratorSender(context, settings.orchestratorUrl) : undefined;

  const orchestrator = (): Destination | undefined => {
    if (builtIn) {
      const send: Destination["send"] = async ({ kind, body }, traceparent) => {
        const event = parseJson(body);
        await builtIn(kind === "copy" ? new EventCopy(event) : event, traceparent);
      };
      return { concurrency: IN_PROCESS_CONCURRENCY, retry, send };
    }
    if (sender) return { concurrency: settings.outboxConcurrency, retry, send: sender };
    const endpoint = eventDestination(endpointDestination(settings), settings, http);
    return endpoint && refusingCopies(endpoint);
  };

  return (name) => {
    if (name === ORCHESTRATOR) return orchestrator();
    return name.startsWith(JOB) ? job : eventDestination(name, settings, http);
  };
}

function refusingCopies(endpoint: Destination): Destination {
  return {
    ...endpoint,
    send(message, traceparent) {
      if (message.kind === "copy") throw new Undeliverable(NO_FEED);
      return endpoint.send(message, traceparent);
    },
  };
}
