import { Type } from "@sinclair/typebox";
import { CheckpointReply, CheckpointRequest, field, PollReply, PollRequest } from "@waybill/protocol";
import { ok, type Route } from "@waybill/runtime";
import { CodeRegistration } from "../definitions/code.ts";
import { CodeDefinition } from "../definitions/schema/code.ts";
import type { Orchestrator } from "../orchestrator.ts";
import { WorkersQuery, WorkerView } from "../workers/workers.ts";

export const workerRoutes: Route<Orchestrator>[] = [
  {
    method: "POST",
    path: "/api/v1/code-workflows",
    operation: "registerCodeWorkflow",
    summary: "Register a workflow whose function workers have",
    body: { schema: CodeDefinition },
    replies: { 200: CodeRegistration, 201: CodeRegistration },
    async handle({ codeWorkflows }, { caller, json }) {
      const { created, ...body } = await codeWorkflows.register(caller, await json());
      return { status: created ? 201 : 200, body };
    },
  },
  {
    method: "GET",
    path: "/api/v1/workers",
    operation: "listWorkers",
    summary: "List the live workers",
    query: WorkersQuery,
    replies: { 200: field.pageOf(WorkerView) },
    handle: async ({ workers }, { caller, query }) => ok(await workers.list(caller, query())),
  },
  {
    method: "POST",
    path: "/api/v1/workers/{id}/poll",
    operation: "pollWorker",
    summary: "Renew a worker's lease, and wait for executions to run or for news of those that it holds",
    body: { schema: PollRequest },
    waits: true,
    replies: { 200: PollReply },
    handle: async ({ workers }, { caller, param, json, signal, waitMs }) =>
      ok(await workers.poll(caller, param("id"), await json(), signal(), waitMs())),
  },
  {
    method: "POST",
    path: "/api/v1/workers/{id}/checkpoints",
    operation: "checkpointWorker",
    summary: "Store what a worker's functions have done",
    body: { schema: CheckpointRequest },
    replies: { 200: CheckpointReply },
    handle: async ({ workers }, { caller, param, json }) =>
      ok(await workers.checkpoint(caller, param("id"), await json({ limits: workers.limits }))),
  },
  {
    method: "DELETE",
    path: "/api/v1/workers/{id}",
    operation: "removeWorker",
    summary: "End a worker's lease, so that others take what it holds",
    replies: { 200: Type.Object({ id: Type.String() }) },
    async handle({ workers }, { caller, param }) {
      await workers.leave(caller, param("id"));
      return ok({ id: param("id") });
    },
  },
];
