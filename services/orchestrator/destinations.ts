import { Problem, parseJson } from "@waybill/protocol";
import {
  type Destination,
  type Destinations,
  EventCopy,
  eventDestination,
  fromJsonColumn,
  type HttpClient,
  LOCAL_CALLER,
  type Message,
  Undeliverable,
} from "@waybill/runtime";
import { executorDestination, UNTIL_DELIVERED } from "./commands/dispatch.ts";
import type { ExecutorLink } from "./commands/executor-link.ts";
import { httpLink } from "./commands/http-link.ts";
import { CHILDREN, DEFAULT_EXECUTOR, routeOf, SELF } from "./commands/routing.ts";
import type { OrchestratorContext } from "./context.ts";
import type { Versions } from "./definitions/versions.ts";
import type { Events } from "./events/events.ts";
import { admit } from "./executions/admission.ts";
import type { Runner } from "./executions/runner.ts";
import type { Starts } from "./executions/starts.ts";
import { partnerDestination } from "./partners/destination.ts";
import { PARTNER } from "./store/partners.ts";
import type { TaskLinks } from "./tasks/links.ts";
import type { Firing } from "./triggers/event-triggers.ts";
import { fireTrigger } from "./triggers/fire.ts";

const SELF_CONCURRENCY = 256;

export interface Receivers {
  http: HttpClient;
  /** The executor in this process, if there is one. */
  executor: ExecutorLink | undefined;
  children: ExecutorLink;
  versions: Versions;
  runner: Runner;
  starts: Starts;
  events: Events;
  taskLinks: TaskLinks;
}

/** Where each message in the orchestrator's outbox goes: to an executor, an upstream, a partner, or back to itself. */
export function orchestratorDestinations(context: OrchestratorContext, receivers: Receivers): Destinations {
  const { settings } = context;
  const { http, versions, runner, starts, events } = receivers;

  const read = ({ id, kind, body }: Message, traceparent: string): Promise<unknown> => {
    if (kind === "admission") return admit(context, runner, fromJsonColumn<{ queue: string }>(body).queue);
    if (kind === "trigger") return fireTrigger(context, versions, starts, fromJsonColumn<Firing>(body), id);
    const event = parseJson(body);
    return events.receive(LOCAL_CALLER, kind === "copy" ? new EventCopy(event) : event, traceparent);
  };
  const self: Destination = {
    concurrency: SELF_CONCURRENCY,
    retry: UNTIL_DELIVERED,
    async send(message, traceparent) {
      await read(message, traceparent).catch((error: unknown) => {
        throw error instanceof Problem && !error.transient ? new Undeliverable(error.message) : error;
      });
    },
  };

  const linkTo = (name: string): ExecutorLink | undefined => {
    if (name === CHILDREN) return receivers.children;
    const { executorUrl: url, executorToken: token = settings.token } = settings;
    const route = routeOf(name, settings) ?? (url ? { url, token } : undefined);
    return route ? httpLink(route.url, route.token, http, context) : receivers.executor;
  };

  return (name) => {
    if (name === SELF) return self;
    if (name.startsWith(PARTNER)) return partnerDestination(context, http, name.slice(PARTNER.length));
    if (name !== CHILDREN && !name.startsWith(DEFAULT_EXECUTOR))
      return eventDestination(name, settings, http);
    const link = linkTo(name);
    return link && executorDestination(link, runner, events, receivers.taskLinks);
  };
}
