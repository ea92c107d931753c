import { field } from "@waybill/protocol";
import { ok, type Route } from "@waybill/runtime";
import { ExecutionsQuery, HistoryQuery, StartRequest } from "../executions/requests.ts";
import { ExecutionSummary, ExecutionView, HistoryEntry } from "../executions/views.ts";
import type { Orchestrator } from "../orchestrator.ts";

export const executionRoutes: Route<Orchestrator>[] = [
  {
    method: "POST",
    path: "/api/v1/workflows/{name}/executions",
    operation: "startExecution",
    summary: "Start a workflow",
    body: { schema: StartRequest, optional: true },
    waits: true,
    replies: { 200: ExecutionView, 202: ExecutionView },
    async handle({ executions }, { caller, param, header, json, waitMs }) {
      const options = { waitMs: waitMs(), traceparent: header("traceparent") };
      const { execution, replayed } = await executions.start(
        caller,
        param("name"),
        await json({ empty: {} }),
        options,
      );
      const headers = {
        Location: `/api/v1/executions/${execution.id}`,
        ...(replayed ? { "Idempotent-Replayed": "true" } : {}),
      };
      return { status: options.waitMs && execution.endedAt ? 200 : 202, body: execution, headers };
    },
  },
  {
    method: "GET",
    path: "/api/v1/executions",
    operation: "listExecutions",
    summary: "List executions, newest first",
    query: ExecutionsQuery,
    replies: { 200: field.pageOf(ExecutionSummary) },
    handle: async ({ executions }, { caller, query }) => ok(await executions.list(caller, query())),
  },
  {
    method: "GET",
    path: "/api/v1/executions/{id}",
    operation: "getExecution",
    summary: "Read an execution and its steps",
    waits: true,
    replies: { 200: ExecutionView },
    handle: async ({ executions }, { caller, param, waitMs }) =>
      ok(await executions.get(caller, param("id"), waitMs())),
  },
  {
    method: "GET",
    path: "/api/v1/executions/{id}/history",
    operation: "getExecutionHistory",
    summary: "Read an execution's history, oldest first",
    query: HistoryQuery,
    replies: { 200: field.pageOf(HistoryEntry) },
    handle: async ({ executions }, { caller, param, query }) =>
      ok(await executions.history(caller, param("id"), query())),
  },
];
