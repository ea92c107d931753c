import { type Static, Type } from "@sinclair/typebox";
import {
  closed,
  excerpt,
  expectShape,
  field,
  formatTime,
  type Json,
  type Page,
  Problem,
  stringifyJson,
} from "@waybill/protocol";
import {
  type Caller,
  fromJsonColumn,
  fromTextColumn,
  mapPage,
  readPage,
  requireScope,
  tenantOf,
  toTextColumn,
} from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { Version, WorkflowName } from "../definitions/schema/step.ts";
import { timingFields } from "../definitions/schema/workflow.ts";
import type { Versions } from "../definitions/versions.ts";
import {
  deleteSchedule,
  insertSchedule,
  type ScheduleRow,
  scheduleById,
  scheduleListing,
  updateSchedule,
} from "../store/schedules.ts";
import { blankRow, timed } from "./rows.ts";
import { type Timing, ticksAfter, timezoneFaults, timingFaults, timingOf } from "./timing.ts";

const SHOWN_TICKS = 5;

const changeableFields = {
  ...timingFields,
  input: Type.Optional(field.anyJson({ description: "The same for every execution. Defaults to {}." })),
  version: Type.Optional(
    Type.Unsafe<string | number | null>({
      ...Version,
      type: ["string", "number", "null"],
      description: "Null: the latest at each tick.",
    }),
  ),
  paused: Type.Optional(Type.Boolean()),
};

export const NewSchedule = Type.Object(
  {
    id: Type.Optional({ ...WorkflowName, description: "Left out, one is made up." }),
    workflow: WorkflowName,
    ...changeableFields,
  },
  { title: "NewSchedule", ...closed },
);
export const ScheduleChange = Type.Object(
  { ...changeableFields, cron: Type.Optional(timingFields.cron) },
  { title: "ScheduleChange", ...closed },
);
export const SchedulesQuery = Type.Object(
  { workflow: Type.Optional(Type.String()), ...field.pageFields },
  closed,
);

export const ScheduleView = Type.Object(
  {
    id: Type.String(),
    workflow: Type.String(),
    version: field.nullable(Type.String()),
    source: field.oneOf(["file", "api"], {
      description: "One from a file is set again by the workflow's next version.",
    }),
    ...timingFields,
    input: field.anyJson({ description: "Null if the file's trigger computes it." }),
    paused: Type.Boolean(),
    nextFireTimes: Type.Array(field.time()),
    backlog: Type.Integer({ description: "Ticks that wait for the last execution to end." }),
    lastFiredAt: field.nullable(field.time()),
    lastExecutionId: field.nullable(Type.String()),
    lastError: field.nullable(Type.String({ description: "Why the last tick started nothing." })),
    createdAt: field.time(),
  },
  { title: "Schedule" },
);
export type ScheduleView = Static<typeof ScheduleView>;

/** What callers can do with schedules. */
export class Schedules {
  readonly #context: OrchestratorContext;
  readonly #versions: Versions;
  readonly #changed: () => void;

  constructor(context: OrchestratorContext, versions: Versions, changed: () => void) {
    this.#context = context;
    this.#versions = versions;
    this.#changed = changed;
  }

  async list(caller: Caller, query: Json): Promise<Page<ScheduleView>> {
    requireScope(caller, "schedules:read");
    const { workflow, ...page } = expectShape(SchedulesQuery, query, "INVALID_REQUEST");
    return mapPage(
      await readPage<ScheduleRow>(
        this.#context.db,
        scheduleListing,
        { tenant: tenantOf(caller), workflow },
        page,
      ),
      viewOf,
    );
  }

  async get(caller: Caller, id: string): Promise<ScheduleView> {
    requireScope(caller, "schedules:read");
    return viewOf(await this.#find(caller, id));
  }

  async create(caller: Caller, body: Json): Promise<ScheduleView> {
    requireScope(caller, "schedules:write");
    const { db, newId } = this.#context;
    const {
      id = newId(),
      workflow,
      version,
      input,
      paused = false,
      ...timing
    } = expectShape(NewSchedule, body, "INVALID_REQUEST");
    const blank = blankRow(this.#context, id, tenantOf(caller), workflow);
    const row = {
      ...blank,
      ...this.#timed(timingOf(timing), paused, true),
      version: version?.toString() ?? null,
      input: stringifyJson(input ?? {}),
    };
    await this.#checkStart(row);
    if (!(await db.commit({ guard: insertSchedule(row) })))
      throw new Problem("ALREADY_EXISTS", `There is a schedule "${id}" already.`);
    this.#changed();
    return viewOf(row);
  }

  /** Ticks that are waiting are dropped if the timing changes or the schedule is paused. */
  async change(caller: Caller, id: string, body: Json): Promise<ScheduleView> {
    requireScope(caller, "schedules:write");
    const { db, newId } = this.#context;
    const { version, input, paused, ...timingChanges } = expectShape(ScheduleChange, body, "INVALID_REQUEST");
    for (;;) {
      const before = await this.#find(caller, id);
      const stored = fromJsonColumn<Timing>(before.timing);
      const timing = { ...stored, ...timingChanges };
      const fresh = this.#timed(timing, paused ?? before.paused === 1, timing.cron !== stored.cron);
      const row = {
        ...before,
        ...(fresh.timing === before.timing && fresh.paused === before.paused ? {} : fresh),
        ...(version === undefined ? {} : { version: version?.toString() ?? null }),
        ...(input === undefined ? {} : { input: stringifyJson(input ?? {}) }),
      };
      if (version !== undefined || input !== undefined) await this.#checkStart(row);
      if (!(await db.commit({ guard: updateSchedule({ ...row, stamp: newId(), seen: before.stamp }) })))
        continue;
      this.#changed();
      return viewOf(row);
    }
  }

  async delete(caller: Caller, id: string): Promise<{ id: string; deleted: true }> {
    requireScope(caller, "schedules:write");
    const guard = deleteSchedule({ tenant: tenantOf(caller), id: toTextColumn(id) });
    if (!(await this.#context.db.commit({ guard }))) throw noSuchSchedule(id);
    return { id, deleted: true };
  }

  /** A new pattern must have a tick to come. One that has run out can still be paused or changed. */
  #timed(timing: Timing, paused: boolean, isNewPattern: boolean): ReturnType<typeof timed> {
    const now = this.#context.clock.now();
    const faults = isNewPattern ? timingFaults(timing, now) : timezoneFaults(timing);
    if (faults.length > 0) throw Problem.ofFields("INVALID_REQUEST", faults);
    return timed(timing, paused, now);
  }

  async #checkStart({ tenant, workflow, version, input }: ScheduleRow): Promise<void> {
    const { revision } = await this.#versions.resolve(tenant, workflow, version ?? undefined);
    const { inputs } = await this.#versions.compiled({ tenant, workflow, revision });
    const errors = input === null ? [] : (inputs?.(fromJsonColumn(input), "/input").errors ?? []);
    if (errors.length > 0) throw Problem.ofFields("INVALID_INPUT", errors);
  }

  async #find(caller: Caller, id: string): Promise<ScheduleRow> {
    const [row] = await this.#context.db.read(
      scheduleById({ tenant: tenantOf(caller), id: toTextColumn(id) }),
    );
    if (!row) throw noSuchSchedule(id);
    return row;
  }
}

function noSuchSchedule(id: string): Problem {
  return new Problem("NOT_FOUND", `There is no schedule "${excerpt(id)}".`);
}

function viewOf(row: ScheduleRow): ScheduleView {
  const { id, workflow, version, nextTickAt, lastExecutionId } = row;
  const timing = fromJsonColumn<Timing>(row.timing);
  return {
    id,
    workflow,
    version,
    source: row.position === null ? "api" : "file",
    ...timing,
    input: fromJsonColumn(row.input),
    paused: row.paused === 1,
    nextFireTimes:
      nextTickAt === null
        ? []
        : ticksAfter(timing, nextTickAt - 1, SHOWN_TICKS).map((tick) => formatTime(tick)),
    backlog: fromJsonColumn<number[]>(row.backlog).length,
    lastFiredAt: formatTime(row.lastFiredAt),
    lastExecutionId,
    lastError: row.lastError && fromTextColumn(row.lastError),
    createdAt: formatTime(row.createdAt),
  };
}
