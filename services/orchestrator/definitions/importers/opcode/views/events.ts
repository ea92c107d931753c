import type { JsonObject } from "@waybill/protocol";
import type { HistoryEntry } from "../../../../executions/views.ts";
import { present } from "./runs.ts";
import type { KnownStep, StepLookup } from "./steps.ts";

const TYPES: Record<string, string[]> = {
  "execution.started": ["workflow_started"],
  "execution.completed": ["workflow_completed"],
  "execution.failed": ["workflow_failed"],
  "execution.cancelled": ["workflow_cancelled"],
  "execution.paused": ["workflow_suspended"],
  "execution.resumed": ["workflow_resumed"],
  "signal.received": ["signal_received"],
  "step.started": ["step_started"],
  "step.completed": ["step_completed"],
  "step.failed": ["step_failed"],
  "step.skipped": ["step_skipped"],
  "step.cancelled": ["step_skipped"],
  "step.retrying": ["step_retrying"],
  "task.created": ["decision_requested", "step_suspended", "workflow_suspended"],
  "task.resolved": ["decision_resolved", "workflow_resumed"],
  "task.expired": ["decision_resolved", "workflow_resumed"],
};

/** What each kind of step adds, by our type of entry. */
const OF_A_KIND: Record<string, Record<string, string>> = {
  condition: { "step.started": "condition_evaluated" },
  loop: {
    "branch.started": "loop_iter_started",
    "branch.completed": "loop_iter_completed",
    "step.completed": "loop_completed",
  },
  parallel: { "step.started": "parallel_started", "step.completed": "parallel_completed" },
  wait: { "step.started": "wait_started", "step.completed": "wait_completed" },
};

/** An execution's whole history as OPCODE's events. */
export function opcodeEvents(executionId: string, history: HistoryEntry[], lookUp: StepLookup): JsonObject[] {
  return history
    .flatMap((entry) => {
      const step = entry.stepId === null ? undefined : lookUp(entry.stepId);
      return entry.stepId !== null && !step
        ? []
        : typesOf(entry, step).map((type) => ({ type, entry, step }));
    })
    .map(({ type, entry, step }, index) =>
      present({
        id: index + 1,
        workflow_id: executionId,
        step_id: type.startsWith("workflow_") ? undefined : step?.id,
        event_type: type,
        payload: entry.type === "execution.started" ? undefined : entry.data,
        timestamp: entry.time,
        sequence: index + 1,
      }),
    );
}

function typesOf({ type, data }: HistoryEntry, step: KnownStep | undefined): string[] {
  const { work, onError } = step?.planned ?? {};
  const general = TYPES[type] ?? [];
  const { code, stepId } = (data.error ?? {}) as JsonObject;
  if (type === "step.started" && data.cause === "retry") return ["step_retry_attempt"];
  if (type === "step.failed" && data.handled)
    return [...general, "error_handler_invoked", onError?.fallback ? "step_fallback" : "step_ignored"];
  if (general[0]?.startsWith("workflow_") && (data.timedOut || (code === "TIMEOUT" && !stepId)))
    return ["workflow_timed_out", ...general];
  const own = work && OF_A_KIND[work.type]?.[type];
  if (!own) return general;
  return type === "step.completed" ? [own, ...general] : [...general, own];
}
