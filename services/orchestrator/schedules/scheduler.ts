import { formatTime, type Json, Problem } from "@waybill/protocol";
import { fromJsonColumn, Presence, type Query, Sweeper, toTextColumn } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Versions } from "../definitions/versions.ts";
import { hasEnded } from "../engine/state.ts";
import type { Starts } from "../executions/starts.ts";
import { findExecution } from "../store/executions.ts";
import { dueSchedules, nextDueSchedule, type ScheduleRow, updateSchedule } from "../store/schedules.ts";
import { react, TRIGGER_ACTOR } from "../triggers/react.ts";
import { plan } from "./plan.ts";
import type { Timing } from "./timing.ts";

const BATCH = 100;
const INTERVAL_MS = 1000;
/** A pause this long between sweeps is an absence, and the ticks in it were missed. */
const ABSENCE_MS = 10_000;
/** A replica that has just come up must not call a tick missed that another is about to fire. */
const GRACE_MS = 250;

/** Fires schedules. A tick and its execution are one commit, so any number of replicas fire it once. */
export function scheduler(context: OrchestratorContext, versions: Versions, starts: Starts): Sweeper {
  const { db, clock, log, newId } = context;
  const presence = new Presence(ABSENCE_MS);

  async function attend(row: ScheduleRow, now: number, listeningSince: number): Promise<void> {
    const timing = fromJsonColumn<Timing>(row.timing);
    const last =
      row.lastExecutionId && timing.overlap !== "allow"
        ? await findExecution(db, row.lastExecutionId)
        : undefined;
    const progress = { nextTickAt: row.nextTickAt, backlog: fromJsonColumn<number[]>(row.backlog) };
    const { fire, backlog, nextTickAt } = plan(timing, progress, {
      now,
      listeningSince,
      busy: last !== undefined && !hasEnded(last),
    });

    const lastFiredAt = fire === undefined ? row.lastFiredAt : now;
    // Ticks in the backlog wait for the last execution, which is looked at less often the longer it takes.
    const lookAgainAt = now + Math.min(Math.max(Math.round((now - (lastFiredAt ?? 0)) / 2), 10), INTERVAL_MS);
    const dueAt = backlog.length > 0 ? Math.min(lookAgainAt, nextTickAt ?? Infinity) : nextTickAt;
    const advance = (changes: Partial<ScheduleRow>): Query =>
      updateSchedule({
        ...row,
        nextTickAt,
        backlog: JSON.stringify(backlog),
        dueAt,
        lastFiredAt,
        ...changes,
        stamp: newId(),
        seen: row.stamp,
      });
    if (fire === undefined) return void (await db.commit({ guard: advance({}) }));

    const { id, tenant, workflow } = row;
    try {
      const wish = {
        tenant,
        workflow,
        version: row.version ?? undefined,
        input: await inputOf(row, fire),
        actor: TRIGGER_ACTOR,
      };
      await starts.startIf({ ...wish, trigger: { type: "cron", id } }, (lastExecutionId) =>
        advance({ lastExecutionId, lastError: null }),
      );
    } catch (error) {
      if (!(error instanceof Problem) || error.transient) throw error;
      log.error({ tenant, schedule: id, error: error.message }, "a schedule could not start its workflow");
      await db.commit({ guard: advance({ lastError: toTextColumn(error.message) }) });
    }
  }

  async function inputOf(
    { id, tenant, workflow, position, input }: ScheduleRow,
    tick: number,
  ): Promise<Json> {
    if (input !== null) return fromJsonColumn(input);
    const { revision } = await versions.resolve(tenant, workflow, undefined);
    const crons = (await versions.compiled({ tenant, workflow, revision })).triggers.filter(
      ({ kind }) => kind === "cron",
    );
    const trigger = crons[(position ?? 0) - 1];
    return (trigger && react(context, trigger, { schedule: { id, time: formatTime(tick) } })) ?? {};
  }

  return new Sweeper(context, "scheduler", INTERVAL_MS, async () => {
    const due = await db.read(dueSchedules({ now: clock.now(), limit: BATCH }));
    const now = clock.now();
    const listeningSince = presence.since(now) - GRACE_MS;
    const attended = await Promise.allSettled(due.map((row) => attend(row, now, listeningSince)));
    const failed = attended.find((result) => result.status === "rejected");
    if (failed && !(failed.reason instanceof Problem && failed.reason.transient)) throw failed.reason;
    return failed ? undefined : (await db.read(nextDueSchedule({})))[0]?.dueAt;
  });
}
