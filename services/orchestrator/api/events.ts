import { Type } from "@sinclair/typebox";
import { EVENTS_PATH, EventEnvelope, field } from "@waybill/protocol";
import { EventCopy, ok, type Route } from "@waybill/runtime";
import { EventsQuery, Receipt, ReceivedEvent } from "../events/events.ts";
import type { Orchestrator } from "../orchestrator.ts";
import { WebhookReceipt } from "../triggers/webhooks.ts";

export const eventRoutes: Route<Orchestrator>[] = [
  {
    method: "POST",
    path: EVENTS_PATH,
    aliases: ["/stepflow/events"],
    operation: "receiveEvent",
    summary: "Take an event from an executor, once for each id",
    query: Type.Object({
      copy: Type.Optional(field.oneOf(["true"], { description: "Only for the feed: it fires no trigger." })),
    }),
    body: { schema: EventEnvelope },
    replies: { 200: Receipt },
    async handle({ events }, { caller, header, json, query }) {
      const event = await json({ limits: events.limits });
      const message = query().copy === "true" ? new EventCopy(event) : event;
      return ok(await events.receive(caller, message, header("traceparent")));
    },
  },
  {
    method: "GET",
    path: EVENTS_PATH,
    operation: "listReceivedEvents",
    summary: "List the events that executors have sent, newest first",
    query: EventsQuery,
    replies: { 200: field.pageOf(ReceivedEvent) },
    handle: async ({ events }, { caller, query }) => ok(await events.list(caller, query())),
  },
  {
    method: "POST",
    path: "/api/v1/webhooks/{tenant}/{workflow}",
    operation: "receiveWebhook",
    summary: "Start a workflow that has a webhook trigger",
    body: { schema: field.anyJson(), mediaTypes: ["application/json", "application/x-www-form-urlencoded"] },
    selfVerifying: true,
    replies: { 200: WebhookReceipt, 202: WebhookReceipt },
    async handle({ webhooks }, { param, headers, bytes }) {
      const receipt = await webhooks.receive(param("tenant"), param("workflow"), headers(), await bytes());
      return { status: receipt.executionId ? 202 : 200, body: receipt };
    },
  },
];
