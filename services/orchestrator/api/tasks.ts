import { field } from "@waybill/protocol";
import { ok, type Route } from "@waybill/runtime";
import type { Orchestrator } from "../orchestrator.ts";
import { Resolution, TasksQuery } from "../tasks/tasks.ts";
import { TaskView } from "../tasks/views.ts";

export const taskRoutes: Route<Orchestrator>[] = [
  {
    method: "GET",
    path: "/api/v1/tasks",
    operation: "listTasks",
    summary: "List tasks, those of the newest executions first",
    query: TasksQuery,
    replies: { 200: field.pageOf(TaskView) },
    handle: async ({ tasks }, { caller, query }) => ok(await tasks.list(caller, query())),
  },
  {
    method: "GET",
    path: "/api/v1/tasks/{id}",
    operation: "getTask",
    summary: "Read a task",
    replies: { 200: TaskView },
    handle: async ({ tasks }, { caller, param }) => ok(await tasks.get(caller, param("id"))),
  },
  {
    method: "POST",
    path: "/api/v1/tasks/{id}/resolve",
    operation: "resolveTask",
    summary: "Answer a task; the first answer is final",
    body: { schema: Resolution, optional: true },
    replies: { 200: TaskView },
    handle: async ({ tasks }, { caller, param, json }) =>
      ok(await tasks.resolve(caller, param("id"), await json({ empty: {} }))),
  },
];
