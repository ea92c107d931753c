import { type Failure, isJsonObject, type Json, type JsonObject } from "@waybill/protocol";
import type { ExecutionSummary, ExecutionView } from "../../../../executions/views.ts";
import type { TaskView } from "../../../../tasks/views.ts";
import { CONTEXT_DATA } from "../scope.ts";
import type { KnownStep, StepLookup } from "./steps.ts";

// Our executions and tasks in the shapes of OPCODE's tools, which leave out what is empty.

type StepView = ExecutionView["steps"][number];

type OpcodeStatus = "pending" | "active" | "suspended" | "completed" | "failed" | "cancelled";

export type OpcodeRun = {
  workflow_id: string;
  status: OpcodeStatus;
  error?: JsonObject;
  started_at: string;
  completed_at?: string;
  steps: Record<string, JsonObject>;
};

const STEP_CODES: Record<string, string> = {
  TIMEOUT: "TIMEOUT_ERROR",
  INVALID_INPUT: "VALIDATION_ERROR",
  EXPRESSION_FAILED: "INTERPOLATION_ERROR",
  UNKNOWN_ACTION: "ACTION_UNAVAILABLE",
  SECRET_UNAVAILABLE: "VAULT_ERROR",
  EGRESS_DENIED: "PERMISSION_DENIED",
  ACTION_DISABLED: "PERMISSION_DENIED",
  ...Object.fromEntries(
    ["ASSERTION_FAILED", "PATH_DENIED", "CIRCUIT_OPEN", "CANCELLED", "NOT_FOUND"].map((code) => [code, code]),
  ),
};

/** It is suspended if it is paused or only waits, and a decision is among what it waits for. */
function opcodeStatus({ status }: ExecutionSummary, awaitsDecision: boolean): OpcodeStatus {
  if (status === "paused" || (status === "waiting" && awaitsDecision)) return "suspended";
  return status === "running" || status === "waiting" ? "active" : status;
}

/** The result of `opcode.run`, with each step as `opcode.status` shows it. */
export function opcodeRun(execution: ExecutionView, lookUp: StepLookup): OpcodeRun {
  const { id, createdAt, endedAt, steps } = execution;
  const known = steps.flatMap((step) => {
    const theirs = lookUp(step.id);
    return theirs ? [[theirs.id, stepOf(step, theirs)] as const] : [];
  });
  const error = opcodeError(execution, lookUp);
  return {
    workflow_id: id,
    status: opcodeStatus(
      execution,
      steps.some(({ taskId }) => taskId !== null),
    ),
    ...(error && { error }),
    started_at: createdAt,
    ...(endedAt && { completed_at: endedAt }),
    steps: Object.fromEntries(known),
  };
}

function opcodeError({ error, status, steps }: ExecutionView, lookUp: StepLookup): JsonObject | undefined {
  if (!error) return undefined;
  const { message, details, stepId } = error;
  const retried = steps.some(({ id, attempts }) => id === stepId && attempts > 1);
  const failed = error.retryable ? (retried ? "RETRY_EXHAUSTED" : "STEP_FAILED") : "NON_RETRYABLE";
  const code =
    error.code === "TIMEOUT" && !retried ? "TIMEOUT_ERROR" : status === "cancelled" ? "CANCELLED" : failed;
  return present({ code, message, step_id: stepId && lookUp(stepId)?.id, details });
}

/** One of `pending_decisions`. */
export function opcodeDecision(task: TaskView, execution: ExecutionView, lookUp: StepLookup): JsonObject {
  const { id = task.stepId, planned } = lookUp(task.stepId) ?? {};
  const config = planned?.work.type === "reasoning" ? planned.work.config : undefined;
  const outputs = Object.entries(opcodeRun(execution, lookUp).steps).flatMap(([stepId, { output }]) =>
    output === undefined ? [] : [[stepId, output]],
  );
  return present({
    id: task.id,
    workflow_id: task.executionId,
    step_id: id,
    target_agent_id: task.assignee,
    options: (task.options ?? []).map((option, index) =>
      present({ id: option, description: config?.options?.[index]?.description }),
    ),
    timeout_at: task.expiresAt,
    fallback: config?.fallback,
    status: task.status,
    created_at: task.createdAt,
    context: present({
      prompt_context: task.title,
      step_outputs: Object.fromEntries(outputs),
      data_inject: task.data,
    }),
  });
}

/** What `workflow.context` has stored. */
export function opcodeContext({ id, context }: ExecutionView): JsonObject {
  return present({
    workflow_id: id,
    [CONTEXT_DATA]: context[CONTEXT_DATA],
    agent_notes: context.agent_notes,
  });
}

/** The values to set in an execution's context so that `context.KEY` reads this data too. */
export function opcodeContextValues({ context }: ExecutionView, data: JsonObject): JsonObject {
  const kept = context[CONTEXT_DATA];
  return { [CONTEXT_DATA]: { ...(isJsonObject(kept) ? kept : {}), ...data } };
}

function stepOf(step: StepView, { id, planned }: KnownStep): JsonObject {
  const { attempts, startedAt, endedAt, output } = step;
  const updated = planned?.step.action === "workflow.context" && isJsonObject(output) && output.updated;
  return present({
    step_id: id,
    status: stepStatus(step, planned?.onError),
    output: updated ? { updated, workflow_id: output.workflow_id ?? null } : output,
    error: step.error && stepError(step.error, id),
    retry_count: attempts > 1 ? attempts - 1 : undefined,
    started_at: startedAt,
    completed_at: endedAt,
    duration_ms: startedAt && endedAt ? Date.parse(endedAt) - Date.parse(startedAt) : undefined,
  });
}

function stepStatus({ status, taskId }: StepView, onError?: { ignore: boolean; fallback?: string }): string {
  if (status === "waiting") return taskId === null ? "running" : "suspended";
  if (status === "paused") return "suspended";
  const ignored = status === "failed" && onError?.ignore && onError.fallback === undefined;
  return ignored || status === "cancelled" ? "skipped" : status;
}

function stepError({ code, message, retryable, details }: Failure, id: string): JsonObject {
  const theirs = Object.hasOwn(STEP_CODES, code)
    ? STEP_CODES[code]
    : retryable
      ? "EXECUTION_ERROR"
      : "NON_RETRYABLE";
  return present({ code: theirs, message, step_id: id, details });
}

export function present(fields: Record<string, Json | undefined>): JsonObject {
  return Object.fromEntries(
    Object.entries(fields).flatMap(([key, value]) =>
      value === undefined || value === null ? [] : [[key, value]],
    ),
  );
}
