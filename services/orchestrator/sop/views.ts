import { formatTime, type JsonObject } from "@waybill/protocol";
import { v5 } from "uuid";
import { CALLBACK, CALLBACK_PATH } from "../definitions/importers/opensop/index.ts";
import type { Execution, State } from "../engine/state.ts";
import { factsOf, type Standing } from "./steps.ts";

/** The signal as which a task's refused callbacks are kept. No step waits for it, so they stay in the inbox. */
export function refusedSignal(taskId: string): string {
  return `refused:${taskId}`;
}

function addressOf({ workflow, id }: Execution): string {
  return `/sop/${workflow}/${id}`;
}

export function instanceOf(execution: Execution): JsonObject {
  const { id, workflow: name, version, status, input, output, metadata = {}, error } = execution;
  const self = addressOf(execution);
  return {
    id,
    process: { name, version },
    state: status === "waiting" || status === "paused" ? "running" : status,
    inputs: input,
    outputs: output ?? {},
    metadata: { actor: "system", ...metadata },
    started_at: formatTime(execution.createdAt),
    completed_at: formatTime(execution.endedAt),
    error: error?.message ?? null,
    links: { self, steps: `${self}/steps`, cancel: `${self}/cancel` },
  };
}

export function stepOf(standing: Standing, { execution, inbox }: State): JsonObject {
  const { stepId, task } = standing;
  const callback = task?.assignee?.startsWith(CALLBACK) ? task : undefined;
  const links: JsonObject = { submit: `${addressOf(execution)}/steps/${stepId}/submit` };
  const step: JsonObject = {
    id: v5(`${execution.id}/${stepId}`, v5.URL),
    step_id: stepId,
    ...factsOf(standing, execution.error?.message ?? null),
    links,
  };
  if (callback) {
    links.callback = CALLBACK_PATH + callback.assignee?.slice(CALLBACK.length);
    step.refused_callbacks = [...(inbox.get(refusedSignal(callback.taskId)) ?? [])];
  }
  return step;
}
