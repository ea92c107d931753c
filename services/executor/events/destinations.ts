import { type CommandEnvelope, EVENTS_PATH, type Json, orchestratorTrn, parseJson } from "@waybill/protocol";
import {
  type Destination,
  type Destinations,
  endpointDestination,
  eventDestination,
  eventRetry,
  postingDestination,
  routedDestination,
  type Settings,
} from "@waybill/runtime";
import type { ExecutorContext } from "../context.ts";
import { JOB, jobDestination } from "./job-cancellation.ts";

export const ORCHESTRATOR = "orchestrator";

/** In one process a delivery takes no socket, only a place in the next commit. */
const IN_PROCESS_CONCURRENCY = 1024;

/** Hands an event to an orchestrator in this process, and resolves once that has stored it. */
export type EventReceiver = (event: Json, traceparent: string) => Promise<unknown>;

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
