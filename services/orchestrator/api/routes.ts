import { EVENTS_PATH, EventEnvelope, field } from "@waybill/protocol";
import { ok, type Route } from "@waybill/runtime";
import { WorkflowDefinition } from "../definitions/schema.ts";
import {
  Registration,
  WorkflowQuery,
  WorkflowSummary,
  WorkflowsQuery,
  WorkflowView,
} from "../definitions/workflows.ts";
import { EventsQuery, Receipt, ReceivedEvent } from "../events/events.ts";
import { CancelRequest, ExecutionsQuery, HistoryQuery, StartRequest } from "../executions/requests.ts";
import { ExecutionSummary, ExecutionView, HistoryEntry } from "../executions/views.ts";
import type { Orchestrator } from "../orchestrator.ts";

const workflowRoutes: Route<Orchestrator>[] = [
  {
    method: "POST",
    path: "/api/v1/workflows",
    operation: "registerWorkflow",
    summary: "Register a workflow file",
    body: { schema: WorkflowDefinition, mediaTypes: ["application/yaml", "application/json"] },
    replies: { 200: Registration, 201: Registration },
    async handle({ workflows }, { caller, bytes }) {
      const { created, ...registration } = await workflows.register(caller, await bytes());
      return { status: created ? 201 : 200, body: registration };
    },
  },
  {
    method: "GET",
    path: "/api/v1/workflows",
    operation: "listWorkflows",
    summary: "List workflows by name, each at its latest version",
    query: WorkflowsQuery,
    replies: { 200: field.pageOf(WorkflowSummary) },
    handle: async ({ workflows }, { caller, query }) => ok(await workflows.list(caller, query())),
  },
  {
    method: "GET",
    path: "/api/v1/workflows/{name}",
    operation: "getWorkflow",
    summary: "Read a workflow",
    query: WorkflowQuery,
    replies: { 200: WorkflowView },
    handle: async ({ workflows }, { caller, param, query }) =>
      ok(await workflows.get(caller, param("name"), query())),
  },
];

const executionRoutes: Route<Orchestrator>[] = [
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
  {
    method: "POST",
    path: "/api/v1/executions/{id}/cancel",
    operation: "cancelExecution",
    summary: "Cancel an execution and its runs",
    body: { schema: CancelRequest, optional: true },
    replies: { 200: ExecutionView },
    handle: async ({ executions }, { caller, param, json }) =>
      ok(await executions.cancel(caller, param("id"), await json({ empty: {} }))),
  },
];

const eventRoutes: Route<Orchestrator>[] = [
  {
    method: "POST",
    path: EVENTS_PATH,
    aliases: ["/stepflow/events"],
    operation: "receiveEvent",
    summary: "Take an event from an executor, once for each id",
    body: { schema: EventEnvelope },
    replies: { 200: Receipt },
    handle: async ({ events }, { caller, header, json }) =>
      ok(await events.receive(caller, await json({ limits: events.limits }), header("traceparent"))),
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
];

export const orchestratorRoutes: Route<Orchestrator>[] = [
  ...workflowRoutes,
  ...executionRoutes,
  ...eventRoutes,
];
