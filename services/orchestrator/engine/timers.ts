import { failure, formatDuration, formatTime } from "@waybill/protocol";
import { stopWork } from "./branches.ts";
import { cancelChildren, unwind } from "./ending.ts";
import type { Place } from "./places.ts";
import { liftHold } from "./revive.ts";
import { conclude, fail, retry } from "./steps.ts";
import type { Turn } from "./turn.ts";
import { reask } from "./work/calls.ts";
import { fallbackAnswer, remind } from "./work/tasks.ts";

/** For a step whose timer is due. */
export function wakeStep(turn: Turn, place: Place): void {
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

/** For an execution whose own timer is due. */
export function wakeExecution(turn: Turn): void {
  const { execution, control } = turn.state;
  const { onTimeout } = turn.graph;
  if (control.deadlineAt !== null && control.deadlineAt <= turn.now) {
    unwind(
      turn,
      "failed",
      failure("TIMEOUT", `The execution did not end by its deadline, ${formatTime(control.deadlineAt)}`),
    );
  } else if ((control.code?.retryAt ?? Infinity) <= turn.now) {
    turn.record({ type: "function.ready", data: {} });
  } else if (control.hold === "delay") {
    if (execution.concurrency) turn.record({ type: "execution.queued", data: {} });
    else liftHold(turn);
  } else {
    const error = failure(
      "TIMEOUT",
      `The execution did not end within its timeout of ${formatDuration(execution.timeoutMs ?? 0)}`,
    );
    if (onTimeout === "cancel") cancelChildren(turn, error.message);
    if (onTimeout === "pause")
      turn.record({ type: "execution.paused", data: { reason: error.message, timedOut: true } });
    else unwind(turn, onTimeout === "cancel" ? "cancelled" : "failed", error);
  }
}
