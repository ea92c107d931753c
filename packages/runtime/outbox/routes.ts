import { Type } from "@sinclair/typebox";
import { field } from "@waybill/protocol";
import { ok, type Route } from "../http/route.ts";
import { type Deliveries, Delivery, DeliveryQuery } from "./deliveries.ts";

export const outboxRoutes: Route<Deliveries>[] = [
  {
    method: "GET",
    path: "/api/v1/outbox",
    operation: "listOutbox",
    summary: "List deliveries, newest first",
    query: DeliveryQuery,
    replies: { 200: field.pageOf(Delivery) },
    handle: async (deliveries, { caller, query }) => ok(await deliveries.list(caller, query())),
  },
  {
    method: "POST",
    path: "/api/v1/outbox/redrive",
    operation: "redriveOutbox",
    summary: "Send every dead delivery again",
    replies: { 200: Type.Object({ redriven: Type.Integer() }) },
    handle: async (deliveries, { caller }) => ok(await deliveries.redriveAll(caller)),
  },
  {
    method: "GET",
    path: "/api/v1/outbox/{id}",
    operation: "getOutboxDelivery",
    summary: "Read a delivery",
    replies: { 200: Delivery },
    handle: async (deliveries, { caller, param }) => ok(await deliveries.get(caller, param("id"))),
  },
  {
    method: "POST",
    path: "/api/v1/outbox/{id}/redrive",
    operation: "redriveOutboxDelivery",
    summary: "Send a dead delivery again",
    replies: { 200: Delivery },
    handle: async (deliveries, { caller, param }) => ok(await deliveries.redrive(caller, param("id"))),
  },
];
