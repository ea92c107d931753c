import { Type } from "@sinclair/typebox";
import { field } from "@waybill/protocol";
import { ok, type Route } from "@waybill/runtime";
import type { Orchestrator } from "../orchestrator.ts";
import { NewSchedule, ScheduleChange, SchedulesQuery, ScheduleView } from "../schedules/schedules.ts";

const ONE = "/api/v1/schedules/{id}";

function pausing(verb: string, paused: boolean, summary: string): Route<Orchestrator> {
  return {
    method: "POST",
    path: `${ONE}/${verb}`,
    operation: `${verb}Schedule`,
    summary,
    replies: { 200: ScheduleView },
    handle: async ({ schedules }, { caller, param }) =>
      ok(await schedules.change(caller, param("id"), { paused })),
  };
}

export const scheduleRoutes: Route<Orchestrator>[] = [
  {
    method: "GET",
    path: "/api/v1/schedules",
    operation: "listSchedules",
    summary: "List schedules by id, with their next fire times",
    query: SchedulesQuery,
    replies: { 200: field.pageOf(ScheduleView) },
    handle: async ({ schedules }, { caller, query }) => ok(await schedules.list(caller, query())),
  },
  {
    method: "POST",
    path: "/api/v1/schedules",
    operation: "createSchedule",
    summary: "Create a schedule",
    body: { schema: NewSchedule },
    replies: { 201: ScheduleView },
    handle: async ({ schedules }, { caller, json }) => ({
      status: 201,
      body: await schedules.create(caller, await json()),
    }),
  },
  {
    method: "GET",
    path: ONE,
    operation: "getSchedule",
    summary: "Read a schedule",
    replies: { 200: ScheduleView },
    handle: async ({ schedules }, { caller, param }) => ok(await schedules.get(caller, param("id"))),
  },
  {
    method: "PATCH",
    path: ONE,
    operation: "changeSchedule",
    summary: "Change the given fields of a schedule",
    body: { schema: ScheduleChange },
    replies: { 200: ScheduleView },
    handle: async ({ schedules }, { caller, param, json }) =>
      ok(await schedules.change(caller, param("id"), await json())),
  },
  {
    method: "DELETE",
    path: ONE,
    operation: "deleteSchedule",
    summary: "Delete a schedule; its executions go on",
    replies: { 200: Type.Object({ id: Type.String(), deleted: Type.Literal(true) }) },
    handle: async ({ schedules }, { caller, param }) => ok(await schedules.delete(caller, param("id"))),
  },
  pausing("pause", true, "Stop a schedule's ticks"),
  pausing("resume", false, "Tick again, from now"),
];
