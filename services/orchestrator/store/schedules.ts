import { type Listing, sql } from "@waybill/runtime";

export interface ScheduleRow {
  id: string;
  tenant: string;
  workflow: string;
  version: string | null;
  /** For one that comes from a workflow's file: its place among the cron triggers, from 1. */
  position: number | null;
  timing: string;
  /** Null for one from a file, whose trigger computes it. */
  input: string | null;
  paused: number;
  nextTickAt: number | null;
  backlog: string;
  /** When to look at it next. */
  dueAt: number | null;
  lastFiredAt: number | null;
  lastExecutionId: string | null;
  lastError: string | null;
  /** New at every change, so that a tick is fired once, and only for the schedule as it stands. */
  stamp: string;
  createdAt: number;
}

const INSERT = `
  INSERT INTO schedules (id, tenant, workflow, version, position, timing, input, paused, next_tick_at,
                         backlog, due_at, stamp, created_at)
  VALUES (:id, :tenant, :workflow, :version, :position, :timing, :input, :paused, :nextTickAt,
          :backlog, :dueAt, :stamp, :createdAt)`;

export const insertSchedule = sql<ScheduleRow>(`${INSERT} ON CONFLICT DO NOTHING`);

/** A new version of a workflow leaves its schedule paused if it was, and undisturbed if the timing is the same. */
export const putFileSchedule = sql<ScheduleRow>(`${INSERT}
  ON CONFLICT (tenant, id) DO UPDATE
  SET timing = excluded.timing, input = NULL, version = NULL, stamp = excluded.stamp,
      backlog = CASE WHEN schedules.timing = excluded.timing THEN schedules.backlog ELSE '[]' END,
      next_tick_at = CASE WHEN schedules.paused = 1 OR schedules.timing = excluded.timing
                          THEN schedules.next_tick_at ELSE excluded.next_tick_at END,
      due_at = CASE WHEN schedules.paused = 1 OR schedules.timing = excluded.timing
                    THEN schedules.due_at ELSE excluded.due_at END`);

export const deleteFileSchedulesAfter = sql<{ tenant: string; workflow: string; position: number }>(
  "DELETE FROM schedules WHERE tenant = :tenant AND workflow = :workflow AND position > :position",
);

export const updateSchedule = sql<ScheduleRow & { seen: string }>(`
  UPDATE schedules
  SET version = :version, timing = :timing, input = :input, paused = :paused, next_tick_at = :nextTickAt,
      backlog = :backlog, due_at = :dueAt, last_fired_at = :lastFiredAt,
      last_execution_id = :lastExecutionId, last_error = :lastError, stamp = :stamp
  WHERE id = :id AND tenant = :tenant AND stamp = :seen`);

export const deleteSchedule = sql<{ tenant: string; id: string }>(
  "DELETE FROM schedules WHERE id = :id AND tenant = :tenant",
);

export const scheduleById = sql<{ tenant: string; id: string }, ScheduleRow>(
  "SELECT * FROM schedules WHERE tenant = :tenant AND id = :id",
);

export const dueSchedules = sql<{ now: number; limit: number }, ScheduleRow>(
  "SELECT * FROM schedules WHERE due_at <= :now ORDER BY due_at LIMIT :limit",
);

export const nextDueSchedule = sql<object, { dueAt: number }>(
  "SELECT due_at FROM schedules WHERE due_at IS NOT NULL ORDER BY due_at LIMIT 1",
);

export const scheduleListing: Listing = { select: "SELECT * FROM schedules", key: "id", order: "ASC" };
