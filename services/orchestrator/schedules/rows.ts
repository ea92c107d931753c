import { stringifyJson } from "@waybill/protocol";
import type { Platform, Query } from "@waybill/runtime";
import type { Compiled } from "../definitions/compile/workflow.ts";
import type { WorkflowRef } from "../definitions/versions.ts";
import { deleteFileSchedulesAfter, putFileSchedule, type ScheduleRow } from "../store/schedules.ts";
import { type Timing, ticksAfter } from "./timing.ts";

/** The columns of a schedule that starts afresh from now. A paused one has no next tick, and misses none. */
export function timed(
  timing: Timing,
  paused: boolean,
  now: number,
): Pick<ScheduleRow, "timing" | "paused" | "nextTickAt" | "dueAt" | "backlog"> {
  const nextTickAt = paused ? null : (ticksAfter(timing, now, 1)[0] ?? null);
  return {
    timing: stringifyJson(timing),
    paused: Number(paused),
    nextTickAt,
    dueAt: nextTickAt,
    backlog: "[]",
  };
}

export function blankRow(
  { clock, newId }: Platform,
  id: string,
  tenant: string,
  workflow: string,
): Omit<ScheduleRow, keyof ReturnType<typeof timed>> {
  const unset = {
    version: null,
    position: null,
    input: null,
    lastFiredAt: null,
    lastExecutionId: null,
    lastError: null,
  };
  return { ...unset, id, tenant, workflow, stamp: newId(), createdAt: clock.now() };
}

/** The schedules of a new version's cron triggers, in place of the last version's. */
export function fileScheduleQueries(
  platform: Platform,
  { tenant, workflow }: WorkflowRef,
  { triggers }: Compiled,
): Query[] {
  const puts = triggers
    .filter((trigger) => trigger.kind === "cron")
    .map(({ timing }, index) => {
      // An id from the API cannot hold a colon.
      const row = blankRow(platform, `${workflow}:${index + 1}`, tenant, workflow);
      return putFileSchedule({ ...row, ...timed(timing, false, row.createdAt), position: index + 1 });
    });
  return [...puts, deleteFileSchedulesAfter({ tenant, workflow, position: puts.length })];
}
