import { Type } from "@sinclair/typebox";
import {
  BATCH_HEADER,
  EVENT_BATCH_PATH,
  EVENTS_PATH,
  EventEnvelope,
  field,
  withBatch,
} from "@waybill/protocol";
import { EventCopy, ok, type Route } from "@waybill/runtime";
import { EventBatch, EventsQuery, Receipt, ReceivedEvent } from "../events/shapes.ts";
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
      const body = await events.receive(caller, message, header("traceparent"));
      return { status: 200, body, headers: { [BATCH_HEADER]: "true" } };
    },
  },
  {
    method: "POST",
    path: EVENT_BATCH_PATH,
    operation: "receiveEvents",
    summary: "Take several events at once",
    body: { schema: EventBatch },
    replies: { 200: Type.Object({ receipts: Type.Array(Receipt) }, { title: "EventReceipts" }) },
    async handle({ events }, { caller, json }) {
      const batch = await json({ limits: withBatch(events.limits) });
      return ok({ receipts: await events.receiveBatch(caller, batch) });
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
