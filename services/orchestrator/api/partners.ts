import { Type } from "@sinclair/typebox";
import { field } from "@waybill/protocol";
import { ok, type Route } from "@waybill/runtime";
import type { Orchestrator } from "../orchestrator.ts";
import { PartnerDeliveriesQuery, PartnerDelivery, Redrive } from "../partners/deliveries.ts";
import {
  NewSubscription,
  Replay,
  Rotation,
  SubscriptionChange,
  SubscriptionsQuery,
  SubscriptionView,
  SubscriptionWithSecret,
} from "../partners/shapes.ts";

const ALL = "/api/v1/subscriptions";
const ONE = `${ALL}/{id}`;
const DELIVERIES = "/api/v1/deliveries";
const SECRET_HEADERS = { "Cache-Control": "no-store" };

const PAUSING = [
  { verb: "pause", paused: true, summary: "Send a subscription nothing, and keep what it is owed" },
  { verb: "resume", paused: false, summary: "Send a subscription what it missed, and go on" },
];

export const partnerRoutes: Route<Orchestrator>[] = [
  {
    method: "POST",
    path: ALL,
    operation: "createSubscription",
    summary: "Have the tenant's events posted to a URL, signed",
    body: { schema: NewSubscription },
    replies: { 201: SubscriptionWithSecret },
    async handle({ subscriptions }, { caller, json }) {
      const body = await subscriptions.create(caller, await json());
      return { status: 201, body, headers: { Location: `${ALL}/${body.id}`, ...SECRET_HEADERS } };
    },
  },
  {
    method: "GET",
    path: ALL,
    operation: "listSubscriptions",
    summary: "List subscriptions, oldest first",
    query: SubscriptionsQuery,
    replies: { 200: field.pageOf(SubscriptionView) },
    handle: async ({ subscriptions }, { caller, query }) => ok(await subscriptions.list(caller, query())),
  },
  {
    method: "GET",
    path: ONE,
    operation: "getSubscription",
    summary: "Read a subscription",
    replies: { 200: SubscriptionView },
    handle: async ({ subscriptions }, { caller, param }) => ok(await subscriptions.get(caller, param("id"))),
  },
  {
    method: "PATCH",
    path: ONE,
    operation: "changeSubscription",
    summary: "Change the given fields of a subscription",
    body: { schema: SubscriptionChange },
    replies: { 200: SubscriptionView },
    handle: async ({ subscriptions }, { caller, param, json }) =>
      ok(await subscriptions.change(caller, param("id"), await json())),
  },
  {
    method: "DELETE",
    path: ONE,
    operation: "deleteSubscription",
    summary: "Delete a subscription, and withdraw what it is owed",
    replies: { 200: Type.Object({ id: Type.String(), deleted: Type.Literal(true) }) },
    handle: async ({ subscriptions }, { caller, param }) =>
      ok(await subscriptions.delete(caller, param("id"))),
  },
  ...PAUSING.map(
    ({ verb, paused, summary }): Route<Orchestrator> => ({
      method: "POST",
      path: `${ONE}/${verb}`,
      operation: `${verb}Subscription`,
      summary,
      replies: { 200: SubscriptionView },
      handle: async ({ subscriptions }, { caller, param }) =>
        ok(await subscriptions.change(caller, param("id"), { paused })),
    }),
  ),
  {
    method: "POST",
    path: `${ONE}/rotate`,
    operation: "rotateSubscriptionSecret",
    summary: "Make a new secret; the old one signs too until the overlap ends",
    body: { schema: Rotation, optional: true },
    replies: { 200: SubscriptionWithSecret },
    handle: async ({ subscriptions }, { caller, param, json }) => ({
      ...ok(await subscriptions.rotate(caller, param("id"), await json({ empty: {} }))),
      headers: SECRET_HEADERS,
    }),
  },
  {
    method: "POST",
    path: `${ONE}/replay`,
    operation: "replaySubscription",
    summary: "Send the events after a cursor or a time again",
    body: { schema: Replay },
    replies: { 200: SubscriptionView },
    handle: async ({ subscriptions }, { caller, param, json }) =>
      ok(await subscriptions.replay(caller, param("id"), await json({ empty: {} }))),
  },
  {
    method: "GET",
    path: DELIVERIES,
    operation: "listDeliveries",
    summary: "List the deliveries to subscriptions with their attempts, newest first",
    query: PartnerDeliveriesQuery,
    replies: { 200: field.pageOf(PartnerDelivery) },
    handle: async ({ deliveries }, { caller, query }) => ok(await deliveries.list(caller, query())),
  },
  {
    method: "POST",
    path: `${DELIVERIES}/redrive`,
    operation: "redriveDeliveries",
    summary: "Send the dead deliveries of one subscription, or of all, again",
    body: { schema: Redrive, optional: true },
    replies: { 200: Type.Object({ redriven: Type.Integer() }) },
    handle: async ({ deliveries }, { caller, json }) =>
      ok(await deliveries.redriveAll(caller, await json({ empty: {} }))),
  },
  {
    method: "GET",
    path: `${DELIVERIES}/{id}`,
    operation: "getDelivery",
    summary: "Read a delivery to a subscription",
    replies: { 200: PartnerDelivery },
    handle: async ({ deliveries }, { caller, param }) => ok(await deliveries.get(caller, param("id"))),
  },
  {
    method: "POST",
    path: `${DELIVERIES}/{id}/redrive`,
    operation: "redriveDelivery",
    summary: "Send a dead delivery to its subscription again",
    replies: { 200: PartnerDelivery },
    handle: async ({ deliveries }, { caller, param }) => ok(await deliveries.redrive(caller, param("id"))),
  },
];
