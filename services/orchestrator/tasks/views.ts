import { type Static, Type } from "@sinclair/typebox";
import { field, formatTime } from "@waybill/protocol";
import { type Execution, TASK_STATUSES, type Task } from "../engine/state.ts";

export const TaskView = Type.Object(
  {
    id: Type.String(),
    tenant: Type.String(),
    executionId: Type.String(),
    workflow: Type.String(),
    stepId: Type.String(),
    correlationId: Type.String(),
    purpose: field.oneOf(["step", "failure", "uncertain"], {
      description: "A task step, or what was escalated.",
    }),
    status: field.oneOf(TASK_STATUSES),
    title: Type.String(),
    description: field.nullable(Type.String()),
    data: field.anyJson(),
    options: field.nullable(Type.Array(Type.String())),
    form: field.nullable(field.anyObject()),
    assignee: field.nullable(Type.String()),
    reminders: Type.Integer({ description: "How many there have been." }),
    answer: field.nullable(
      Type.Object({
        choice: field.nullable(Type.String()),
        data: field.anyJson(),
        decidedBy: Type.String(),
        reason: Type.Optional(Type.String()),
        metadata: Type.Optional(field.anyObject()),
      }),
    ),
    createdAt: field.time(),
    expiresAt: field.nullable(field.time()),
    endedAt: field.nullable(field.time()),
  },
  { title: "Task" },
);
export type TaskView = Static<typeof TaskView>;

export function taskViewOf(
  { id: executionId, tenant, workflow, correlationId }: Execution,
  task: Task,
): TaskView {
  const { taskId: id, stepId, purpose, status, title, reminders, answer } = task;
  const { description = null, data = null, options = null, form = null, assignee = null } = task;
  return {
    id,
    tenant,
    executionId,
    workflow,
    stepId,
    correlationId,
    purpose,
    status,
    title,
    description,
    data,
    options,
    form,
    assignee,
    reminders,
    answer,
    createdAt: formatTime(task.createdAt),
    expiresAt: formatTime(task.expiresAt),
    endedAt: formatTime(task.endedAt),
  };
}
