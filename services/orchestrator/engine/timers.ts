import { failure, formatDuration } from "@waybill/protocol";
import { stopWork } from "./branches.ts";
import type { Place } from "./places.ts";
import { conclude, fail, retry } from "./steps.ts";
import type { Turn } from "./turn.ts";
import { reask } from "./work/calls.ts";
import { fallbackAnswer, remind } from "./work/tasks.ts";

/** For a step whose timer is due. */
export function wake(turn: Turn, place: Place): void {
  const { work } = place.node;
  const step = turn.step(place.id);
  const deadlineAt = step.deadlineAt ?? Infinity;
  const task = turn.state.tasks.get(step.taskId ?? "");

  if (step.status === "retrying") retry(turn, place);
  else if (work.kind === "sleep" && step.until !== null && step.until <= deadlineAt)
    conclude(turn, place, { output: null });
  else if (work.kind === "task" && task && turn.now < deadlineAt) remind(turn, place, work, task);
  else if (!("callee" in work && reask(turn, place, work))) {
    if (task) turn.record({ type: "task.expired", stepId: place.id, data: { taskId: task.taskId } });
    const answer = task && fallbackAnswer(task);
    if (answer) conclude(turn, place, { output: answer });
    else timeOut(turn, place);
  }
}

function timeOut(turn: Turn, place: Place): void {
  const error = failure(
    "TIMEOUT",
    `The step did not end within its timeout of ${formatDuration(place.node.timeoutMs ?? 0)}`,
  );
  const { work } = place.node;
  if (!("callee" in work && work.outlivesTimeout)) stopWork(turn, place, error.message);
  fail(turn, place, error);
}
