import { CommandEnvelope, EndedReply, field, RunningReply } from "@waybill/protocol";
import { commandReply, ok, type Route } from "@waybill/runtime";
import { WorkflowDefinition } from "../definitions/schema/workflow.ts";
import {
  Registration,
  WorkflowQuery,
  WorkflowSummary,
  WorkflowsQuery,
  WorkflowView,
} from "../definitions/workflows.ts";
import type { Orchestrator } from "../orchestrator.ts";

export const workflowRoutes: Route<Orchestrator>[] = [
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
  {
    method: "POST",
    path: "/api/v1/workflows/{trn+}/execute",
    aliases: ["/workflows/{trn+}/execute"],
    operation: "executeWorkflow",
    summary: "Run a workflow as if it were an action",
    body: { schema: CommandEnvelope },
    waits: true,
    replies: { 200: EndedReply, 202: RunningReply },
    async handle({ asActions }, { caller, param, header, json, waitMs }) {
      const options = { addressedTo: param("trn"), waitMs: waitMs(), traceparent: header("traceparent") };
      return commandReply(await asActions.execute(caller, await json(), options), "/api/v1/executions");
    },
  },
];
