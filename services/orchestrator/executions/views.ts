import { type Static, Type } from "@sinclair/typebox";
import { Failure, field, formatTime, type Json } from "@waybill/protocol";
import { pendingStep } from "../engine/fold.ts";
import type { Graph, StepNode } from "../engine/graph.ts";
import type { Entry } from "../engine/history.ts";
import { EXECUTION_STATUSES, type Execution, STEP_STATUSES, type State, type Step } from "../engine/state.ts";
import { traceIdOf } from "../store/executions.ts";

const StepView = Type.Object({
  id: Type.String(),
  kind: Type.String(),
  action: field.nullable(Type.String()),
  status: field.oneOf(STEP_STATUSES),
  attempts: Type.Integer(),
  input: field.anyJson(),
  output: field.anyJson(),
  error: field.nullable(Failure),
  commandId: field.nullable(Type.String({ description: "Of the latest attempt." })),
  runId: field.nullable(Type.String({ description: "Of the latest attempt." })),
  wakeAt: field.nullable(field.time({ description: "When a sleep ends or the next attempt begins." })),
  startedAt: field.nullable(field.time()),
  endedAt: field.nullable(field.time()),
});
type StepView = Static<typeof StepView>;

const summaryFields = {
  id: Type.String(),
  tenant: Type.String(),
  workflow: Type.String(),
  version: Type.String(),
  status: field.oneOf(EXECUTION_STATUSES),
  input: field.anyJson(),
  output: field.anyJson(),
  error: field.nullable(Type.Object({ ...Failure.properties, stepId: Type.Optional(Type.String()) })),
  correlationId: Type.String(),
  traceId: Type.String(),
  idempotencyKey: field.nullable(Type.String()),
  createdAt: field.time(),
  updatedAt: field.time(),
  endedAt: field.nullable(field.time()),
};

export const ExecutionSummary = Type.Object(summaryFields, { title: "ExecutionSummary" });
export type ExecutionSummary = Static<typeof ExecutionSummary>;

export const ExecutionView = Type.Object(
  { ...summaryFields, steps: Type.Array(StepView) },
  { title: "Execution" },
);
export type ExecutionView = Static<typeof ExecutionView>;

export const HistoryEntry = Type.Object(
  {
    seq: Type.Integer(),
    type: Type.String(),
    time: field.time(),
    actor: Type.String(),
    stepId: field.nullable(Type.String()),
    data: field.anyObject(),
  },
  { title: "HistoryEntry" },
);
export type HistoryEntry = Static<typeof HistoryEntry>;

export function summaryOf(execution: Execution): ExecutionSummary {
  const { id, tenant, workflow, version, status, input, output, error, correlationId, idempotencyKey } =
    execution;
  return {
    ...{ id, tenant, workflow, version, status, input, output, error, correlationId },
    traceId: traceIdOf(execution),
    idempotencyKey,
    createdAt: formatTime(execution.createdAt),
    updatedAt: formatTime(execution.updatedAt),
    endedAt: formatTime(execution.endedAt),
  };
}

export function viewOf(graph: Graph, state: State): ExecutionView {
  const steps = [...graph.steps.values()].map((node) =>
    stepViewOf(node, state.step(node.id) ?? pendingStep(node.id)),
  );
  return { ...summaryOf(state.execution), steps };
}

function stepViewOf({ work }: StepNode, step: Step): StepView {
  const { id, status, attempts, input, output, error, commandId, runId } = step;
  return {
    id,
    kind: work.kind,
    action: work.kind === "action" ? work.action : null,
    ...{ status, attempts, input, output, error, commandId, runId },
    wakeAt: status === "running" ? null : formatTime(step.wakeAt),
    startedAt: formatTime(step.startedAt),
    endedAt: formatTime(step.endedAt),
  };
}

export function entryViewOf(entry: Entry): HistoryEntry {
  const { seq, type, time, actor } = entry;
  const stepId = "stepId" in entry ? entry.stepId : null;
  return { seq, type, time: formatTime(time), actor, stepId, data: entry.data as Record<string, Json> };
}
