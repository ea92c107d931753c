import { Type } from "@sinclair/typebox";
import {
  closed,
  excerpt,
  expectShape,
  type FieldError,
  field,
  type Json,
  type Page,
  Problem,
  suggest,
} from "@waybill/protocol";
import {
  type Caller,
  compileUserSchema,
  fromJsonColumn,
  isAdministrator,
  mapPage,
  readPage,
  requireScope,
  tenantOf,
  toTextColumn,
} from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Answer } from "../engine/history.ts";
import { TASK_STATUSES } from "../engine/state.ts";
import type { Runner } from "../executions/runner.ts";
import { type TaskRow, taskById, taskListing } from "../store/tasks.ts";
import { type TaskView, taskViewOf } from "./views.ts";

export const TasksQuery = Type.Object(
  {
    status: Type.Optional(field.oneOf(TASK_STATUSES)),
    execution: Type.Optional(Type.String()),
    assignee: Type.Optional(Type.String()),
    ...field.pageFields,
  },
  closed,
);

export const Resolution = Type.Object(
  {
    choice: Type.Optional(
      Type.Unsafe<string | number | boolean | null>({ type: ["string", "number", "boolean", "null"] }),
    ),
    data: Type.Optional(
      field.anyJson({ description: "Checked against the task's form, whose defaults apply." }),
    ),
    reason: field.maybe(Type.String({ maxLength: 10_000, description: "For the history." })),
    metadata: Type.Optional(
      field.anyObject({ description: "Kept with the answer. The workflow does not see it." }),
    ),
  },
  { title: "Resolution", ...closed },
);

/** The questions that wait for people and agents. */
export class Tasks {
  readonly #context: OrchestratorContext;
  readonly #runner: Runner;

  constructor(context: OrchestratorContext, runner: Runner) {
    this.#context = context;
    this.#runner = runner;
  }

  async list(caller: Caller, query: Json): Promise<Page<TaskView>> {
    requireScope(caller, "tasks:read");
    const { status, execution, assignee, ...page } = expectShape(TasksQuery, query, "INVALID_REQUEST");
    const filters = { tenant: tenantOf(caller), status, execution_id: execution, assignee };
    return mapPage(await readPage<TaskRow>(this.#context.db, taskListing, filters, page), ({ task }) =>
      fromJsonColumn<TaskView>(task),
    );
  }

  async get(caller: Caller, id: string): Promise<TaskView> {
    requireScope(caller, "tasks:read");
    return this.#find(caller, id);
  }

  /** Checks no scope. */
  async find(tenant: string, id: string): Promise<TaskView | undefined> {
    const [row] = await this.#context.db.read(taskById({ id: toTextColumn(id) }));
    return row?.tenant === tenant ? fromJsonColumn<TaskView>(row.task) : undefined;
  }

  async resolve(caller: Caller, id: string, body: Json): Promise<TaskView> {
    requireScope(caller, "tasks:write");
    const task = await this.#find(caller, id);
    if (task.assignee !== null && task.assignee !== caller.name && !isAdministrator(caller)) {
      throw new Problem("NOT_ASSIGNEE", `The task is for "${task.assignee}", and you are "${caller.name}".`);
    }
    if (task.status !== "pending")
      throw new Problem("TASK_ENDED", `The task is already ${task.status}.`, { taskStatus: task.status });

    const answer = this.#answerTo(task, body, caller.name);
    const state = await this.#runner.submit(task.executionId, {
      type: "answer",
      taskId: id,
      answer,
      actor: caller.name,
    });
    const resolved = state?.tasks.get(id);
    if (!state || !resolved) throw noSuchTask(id);
    return taskViewOf(state.execution, resolved);
  }

  #answerTo({ options, form }: TaskView, body: Json, decidedBy: string): Answer {
    const { reason, metadata, ...given } = expectShape(Resolution, body, "INVALID_REQUEST");
    const choice = given.choice?.toString() ?? null;
    const filled = form
      ? compileUserSchema(form)(given.data ?? {}, "/data")
      : { value: given.data ?? null, errors: [] };
    const errors: FieldError[] = [...filled.errors];
    if (options && !options.includes(choice ?? "")) {
      errors.unshift({
        path: "/choice",
        message: `must be one of ${excerpt(options.join(", "), 400)}`,
        hint: suggest(choice ?? "", options),
      });
    }
    if (errors.length > 0) throw Problem.ofFields("INVALID_REQUEST", errors);
    return {
      choice,
      data: filled.value,
      decidedBy,
      ...(reason ? { reason } : {}),
      ...(metadata && { metadata }),
    };
  }

  async #find(caller: Caller, id: string): Promise<TaskView> {
    const task = await this.find(tenantOf(caller), id);
    if (!task) throw noSuchTask(id);
    return task;
  }
}

function noSuchTask(id: string): Problem {
  return new Problem("NOT_FOUND", `There is no task "${excerpt(id)}".`);
}
