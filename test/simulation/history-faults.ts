import { ENDINGS } from "../../services/orchestrator/engine/history.ts";

const ENDS_ATTEMPT = /^step\.(completed|failed|cancelled|skipped|retrying|escalated|fallback)$/;

/** What is impossible about the history of an execution that has ended, judged with no help from the engine. */
export function historyFaults(history) {
  const faults = [];
  /** Steps, branches and tasks that have begun and not ended. */
  const open = new Set();
  /** Steps with an attempt that has not come to anything yet. */
  const attempting = new Set();
  const visits = new Map();
  const completed = new Set();
  let ended = false;

  for (const { type, stepId, data } of history) {
    const [subject, verb] = type.split(".");
    const mendsFailure = ["execution.retried", "step.marked", "context.set"].includes(type);
    if (ended && !mendsFailure) faults.push(`${type} after its end`);
    if (type === "execution.retried") ended = false;
    if (ENDINGS.has(type)) {
      ended = true;
      if (open.size > 0) faults.push(`it ended with ${[...open]} open`);
    }

    const name = { step: `step ${stepId}`, branch: `branch ${data.branch}`, task: `task ${data.taskId}` }[
      subject
    ];
    if (["started", "created", "resumed", "paused", "ready"].includes(verb) && name) open.add(name);
    if (["completed", "failed", "cancelled", "skipped", "resolved", "expired"].includes(verb) && name) {
      const neverBegan =
        verb === "skipped" || data.unstarted || data.supplied || data.error?.code === "LIMIT_EXCEEDED";
      if (!open.delete(name) && !neverBegan) faults.push(`${name} ended twice, or without beginning`);
    }

    if (type === "step.started" && attempting.has(stepId))
      faults.push(`step ${stepId} began again in the middle of an attempt`);
    if (type === "step.started") attempting.add(stepId);
    else if (ENDS_ATTEMPT.test(type)) attempting.delete(stepId);

    // Only a jump brings a step that has completed back, and that is a new visit with a new effect key.
    if (type === "step.started") {
      if (completed.delete(stepId) && (data.visit ?? 1) <= (visits.get(stepId) ?? 0))
        faults.push(`step ${stepId} ran again after it finished`);
      visits.set(stepId, data.visit ?? 1);
    }
    if (type === "step.completed") completed.add(stepId);
  }
  return ended ? faults : [...faults, "it never ended"];
}
