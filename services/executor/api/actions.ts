import { field } from "@waybill/protocol";
import { ok, type Route } from "@waybill/runtime";
import { ActionDescription } from "../actions/descriptions.ts";
import { ActionsQuery } from "../actions/listing.ts";
import type { Executor } from "../executor.ts";
import { BreakerView } from "../guards/breakers.ts";

export const actionRoutes: Route<Executor>[] = [
  {
    method: "GET",
    path: "/api/v1/actions",
    operation: "listActions",
    summary: "List the actions, with their schemas",
    query: ActionsQuery,
    replies: { 200: field.pageOf(ActionDescription) },
    handle: async ({ actions }, { caller, query }) => ok(actions.list(caller, query())),
  },
  {
    method: "GET",
    path: "/api/v1/actions/{name}",
    operation: "getAction",
    summary: "Describe an action",
    replies: { 200: ActionDescription },
    handle: async ({ actions }, { caller, param }) => ok(actions.get(caller, param("name"))),
  },
  {
    method: "GET",
    path: "/api/v1/breakers",
    operation: "listBreakers",
    summary: "List this replica's circuit breakers that have counted a failure",
    replies: { 200: field.pageOf(BreakerView) },
    handle: async ({ breakers }, { caller }) => ok(breakers.list(caller)),
  },
];
