import { type Static, Type } from "@sinclair/typebox";
import { Failure, field, formatTime, type Json } from "@waybill/protocol";
import { wantsWorker } from "../engine/code/claims.ts";
import { pendingStep } from "../engine/fold/steps.ts";
import type { Graph, StepNode } from "../engine/graph.ts";
import type { Entry } from "../engine/history.ts";
import { listOf } from "../engine/places.ts";
import {
  type Branch,
  EXECUTION_STATUSES,
  type Execution,
  STEP_STATUSES,
  type State,
  type Step,
  stepIdIn,
} from "../engine/state.ts";
import { traceIdOf } from "../store/executions.ts";

const StepView = Type.Object({
  id: Type.String({ description: "For a nested step, its path, such as orders[2].charge." }),
  name: Type.String({ description: "Its `id` in the workflow file." }),
  parent: field.nullable(Type.String({ description: "The step that holds it." })),
  kind: Type.String(),
  action: field.nullable(Type.String()),
  workflow: field.nullable(Type.String()),
  signal: field.nullable(Type.String({ description: "The one that it is waiting for." })),
  taskId: field.nullable(Type.String({ description: "The task that it is waiting for." })),
  status: field.oneOf(STEP_STATUSES),
  attempts: Type.Integer(),
  input: field.anyJson(),
  output: field.anyJson(),
  error: field.nullable(Failure),
  commandId: field.nullable(Type.String({ description: "Of the latest attempt." })),
  runId: field.nullable(
    Type.String({ description: "Of the latest attempt. For a child workflow, its execution." }),
  ),
  wakeAt: field.nullable(
    field.time({ description: "When its sleep, its wait or its pause before a retry ends." }),
  ),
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
  metadata: Type.Optional(field.anyObject({ description: "As given at the start." })),
  output: field.anyJson(),
  error: field.nullable(
    Type.Object({
      ...Failure.properties,
      stepId: Type.Optional(Type.String()),
      uncompensated: Type.Optional(
        Type.Array(Type.String(), { description: "Steps whose compensation failed." }),
      ),
    }),
  ),
  correlationId: Type.String(),
  traceId: Type.String(),
  idempotencyKey: field.nullable(Type.String()),
  parent: field.nullable(Type.Object({ executionId: Type.String(), stepId: Type.String() })),
  trigger: field.nullable(
    Type.Object({ type: field.oneOf(["cron", "event", "webhook"]), id: Type.String() }),
  ),
  concurrencyKey: field.nullable(Type.String()),
  startAt: field.nullable(field.time()),
  deadline: field.nullable(field.time()),
  createdAt: field.time(),
  updatedAt: field.time(),
  endedAt: field.nullable(field.time()),
};

export const ExecutionSummary = Type.Object(summaryFields, { title: "ExecutionSummary" });
export type ExecutionSummary = Static<typeof ExecutionSummary>;

export const ExecutionView = Type.Object(
  {
    ...summaryFields,
    ending: field.nullable(
      field.oneOf(["failed", "cancelled"], { description: "How it will end once it has cleaned up." }),
    ),
    worker: field.nullable(
      Type.Object(
        { id: Type.String(), name: Type.String() },
        { description: "The one running its function." },
      ),
    ),
    waitingForWorker: Type.Boolean({ description: "Its function can go on, and no worker has taken it." }),
    context: field.anyObject(),
    steps: Type.Array(StepView, { description: "Each is followed by those nested in it." }),
  },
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
    id,
    tenant,
    workflow,
    version,
    status,
    input,
    output,
    error,
    correlationId,
    traceId: traceIdOf(execution),
    idempotencyKey,
    parent: execution.parent ?? null,
    trigger: execution.trigger ?? null,
    concurrencyKey: execution.concurrency?.key ?? null,
    startAt: execution.startAt ?? null,
    deadline: execution.deadline ?? null,
    createdAt: formatTime(execution.createdAt),
    updatedAt: formatTime(execution.updatedAt),
    endedAt: formatTime(execution.endedAt),
    ...(execution.metadata && { metadata: execution.metadata }),
  };
}

export function viewOf(graph: Graph, state: State): ExecutionView {
  const steps: StepView[] = [];
  const held = new Map<string | undefined, Branch[]>();
  for (const branch of state.branches.all().values()) {
    const siblings = held.get(branch.owner) ?? [];
    siblings.push(branch);
    held.set(branch.owner, siblings);
  }
  const add = (branch: Branch): void => {
    for (const node of listOf(graph, state, branch).nodes) {
      const id = stepIdIn(branch.key, node.name);
      const step = state.steps.get(id) ?? pendingStep(id);
      steps.push(stepViewOf(node, step, branch.owner));
      for (const inner of held.get(id) ?? []) add(inner);
    }
  };
  for (const branch of held.get(undefined) ?? []) add(branch);
  const { execution, control, context } = state;
  const holder = control.code?.holder;
  return Object.assign(summaryOf(execution), {
    ending: control.unwinding?.status ?? null,
    worker: holder ? { id: holder.workerId, name: holder.name } : null,
    waitingForWorker: wantsWorker(state),
    context: Object.fromEntries(context.all()),
    steps,
  });
}

function stepViewOf({ name, work }: StepNode, step: Step, parent: string | undefined): StepView {
  const { id, status, attempts, input, output, error, commandId, runId, signal, taskId } = step;
  const callee = "callee" in work ? work.callee : undefined;
  return {
    id,
    name,
    parent: parent ?? null,
    kind: work.kind,
    action: callee && "action" in callee ? callee.action : null,
    workflow: callee && "workflow" in callee ? (step.child ?? callee.workflow) : null,
    status: step.marked ? "skipped" : status,
    attempts,
    input,
    output,
    error,
    commandId,
    runId,
    signal,
    taskId,
    wakeAt: status === "running" ? null : formatTime(step.wakeAt),
    startedAt: formatTime(step.startedAt),
    endedAt: formatTime(step.endedAt),
  };
}

export function entryViewOf(entry: Entry): HistoryEntry {
  const { seq, type, time, actor } = entry;
  const stepId = ("stepId" in entry ? entry.stepId : undefined) ?? null;
  return { seq, type, time: formatTime(time), actor, stepId, data: entry.data as Record<string, Json> };
}
