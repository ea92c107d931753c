import type { TaskFact } from "../history.ts";
import type { State, Task } from "../state.ts";
import { changeStep, toMs } from "./steps.ts";

export function applyToTask(state: State, fact: TaskFact, time: number): void {
  const task = taskAfter(state, fact, time);
  if (!task) return;
  state.tasks.set(task.taskId, task);
  const earliest = Math.min(task.expiresAt ?? Infinity, toMs(task.remindAt) ?? Infinity);
  const wakeAt = earliest === Infinity ? null : earliest;
  const pending = task.status === "pending";
  changeStep(
    state,
    task.stepId,
    pending ? { status: "waiting", taskId: task.taskId, wakeAt } : { taskId: null, wakeAt: null },
  );
}

function taskAfter(state: State, fact: TaskFact, time: number): Task | undefined {
  const { stepId } = fact;
  if (fact.type === "task.created") {
    const expiresAt = state.steps.get(stepId)?.deadlineAt ?? null;
    return {
      ...fact.data,
      stepId,
      status: "pending",
      reminders: 0,
      answer: null,
      createdAt: time,
      expiresAt,
      endedAt: null,
    };
  }
  const task = state.tasks.get(fact.data.taskId);
  if (!task) return undefined;
  switch (fact.type) {
    case "task.reminded":
      return { ...task, reminders: task.reminders + 1, remindAt: fact.data.remindAt };
    case "task.resolved": {
      const { taskId: _, ...answer } = fact.data;
      return { ...task, status: "resolved", answer, endedAt: time };
    }
    case "task.expired":
      return { ...task, status: "expired", endedAt: time };
    case "task.cancelled":
      return { ...task, status: "cancelled", endedAt: time };
  }
}
