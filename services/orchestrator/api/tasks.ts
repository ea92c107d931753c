import { Type } from "@sinclair/typebox";
import { field } from "@waybill/protocol";
import { ok, parseForm, type Route } from "@waybill/runtime";
import type { Orchestrator } from "../orchestrator.ts";
import { ANSWER_PATH, LinkQuery } from "../tasks/links.ts";
import { Resolution, TasksQuery } from "../tasks/tasks.ts";
import { TaskView } from "../tasks/views.ts";

const form = { schema: field.anyObject(), mediaTypes: ["application/x-www-form-urlencoded"] };
const page = { query: LinkQuery, selfVerifying: true, html: true, replies: { 200: Type.String() } };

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
  {
    method: "GET",
    path: `${ANSWER_PATH}/{id}`,
    operation: "showTaskPage",
    summary: "Show a task to whoever holds its link",
    ...page,
    handle: ({ taskPages }, { param, query }) => taskPages.show(param("id"), query()),
  },
  {
    method: "POST",
    path: `${ANSWER_PATH}/{id}`,
    operation: "submitTaskPage",
    summary: "Answer a task from its page",
    body: form,
    ...page,
    handle: async ({ taskPages }, { param, query, bytes }) =>
      taskPages.submit(param("id"), query(), parseForm(await bytes())),
  },
  {
    method: "POST",
    path: "/api/v1/slack/interactions",
    operation: "receiveSlackInteraction",
    summary: "Answer a task with a button in Slack",
    body: form,
    selfVerifying: true,
    replies: { 200: Type.Object({}) },
    async handle({ slack }, { header, bytes }) {
      await slack.receive(header, await bytes());
      return ok({});
    },
  },
];
