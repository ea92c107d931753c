import type { CallToolResult } from "@modelcontextprotocol/sdk/types.js";
import { Type } from "@sinclair/typebox";
import { field } from "@waybill/protocol";
import { may } from "@waybill/runtime";
import { EXECUTION_STATUSES } from "../../engine/state.ts";
import type { ExecutionView } from "../../executions/views.ts";
import type { TaskView } from "../../tasks/views.ts";
import type { Call } from "../tool.ts";
import { needsAttention, type Situation, situationOf } from "../waits.ts";
import { result } from "./native.ts";

type StepView = ExecutionView["steps"][number];

/** Below the 60 s after which the official clients give up on a request. */
export const DEFAULT_WAIT_SECONDS = 30;
const MAX_STEPS = 30;
const MAX_SIGNALS = 20;

export function waitFor(fallback: number) {
  return Type.Optional(
    Type.Number({
      minimum: 0,
      default: fallback,
      description: "The most seconds to wait for it to end or to need an answer. It goes on regardless.",
    }),
  );
}

export const reportFields = {
  id: Type.String({ description: "The execution's." }),
  workflow: Type.String(),
  version: Type.String(),
  status: field.oneOf(EXECUTION_STATUSES),
  correlationId: Type.String(),
  output: Type.Optional(field.anyJson({ description: "Once it has completed." })),
  error: Type.Optional(field.anyObject({ description: "{code, message, retryable, stepId}" })),
  tasks: Type.Array(field.anyObject(), {
    description:
      "Pending, its children's too: {id, stepId, title, description, data, options, form, assignee}.",
  }),
  signals: Type.Array(field.anyObject(), { description: "Awaited: {executionId, stepId, name}." }),
  steps: field.anyObject({ description: "By id: {status, attempts, output, error}." }),
  stepsLeftOut: Type.Optional(
    Type.Integer({ description: "Of many steps, the open, failed and latest are shown." }),
  ),
};

/** After a change: waits for what it leads to, as far as the caller may read executions. */
export async function followUp(call: Call, view: ExecutionView, seconds: number): Promise<Situation> {
  if (!may(call.caller, "executions:read")) return situationOf(view);
  return call.waits.until(call, view.id, seconds * 1000, needsAttention);
}

/** An execution as an agent needs it: the outcome, what is wanted, and what to do about it. */
export async function report(call: Call, situation: Situation, extra: object = {}): Promise<CallToolResult> {
  const { id, workflow, version, status, correlationId, output, error, steps } = situation.execution;
  const tasks = await call.waits.tasksOf(call.caller, situation);
  const shown = notable(steps);
  const body = {
    ...extra,
    id,
    workflow,
    version,
    status,
    correlationId,
    output: status === "completed" ? output : undefined,
    error: error ?? undefined,
    tasks: tasks.map(briefTask),
    signals: situation.signals.slice(0, MAX_SIGNALS),
    steps: Object.fromEntries(shown.map((step) => [step.id, briefStep(step)])),
    stepsLeftOut: steps.length - shown.length || undefined,
    next: nextFor(call, situation, tasks),
  };
  return result(
    call,
    body,
    'read_value {of: "execution", id, path} gives any of these; for a task, use its own id.',
  );
}

export function withoutNulls(fields: object): object {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== null));
}

function briefTask(task: TaskView): object {
  const { id, executionId, stepId, title, description, data, options, form, assignee, expiresAt } = task;
  return withoutNulls({
    id,
    executionId,
    stepId,
    title,
    description,
    data,
    options,
    form,
    assignee,
    expiresAt,
  });
}

function briefStep({ status, attempts, output, error, wakeAt, workflow, runId }: StepView): object {
  const child = workflow && runId;
  return withoutNulls({ status, attempts: attempts > 1 ? attempts : null, output, error, wakeAt, child });
}

function notable(steps: StepView[]): StepView[] {
  const isUrgent = ({ status, startedAt, endedAt }: StepView): boolean =>
    status === "failed" || (startedAt !== null && endedAt === null);
  const ranked = [
    ...steps.filter(isUrgent),
    ...steps.filter(({ endedAt }) => endedAt !== null).reverse(),
    ...steps,
  ];
  const chosen = new Set([...new Set(ranked)].slice(0, MAX_STEPS));
  return steps.filter((step) => chosen.has(step));
}

function nextFor({ caller }: Call, situation: Situation, tasks: TaskView[]): string | undefined {
  const { id, status } = situation.execution;
  if (status === "completed" || status === "cancelled") return undefined;
  if (status === "failed")
    return 'If the cause has passed, control_execution {action: "retry"} carries on from the failed step, and "skip" passes over it. A changed definition needs a new run.';
  const paused = situation.family.find((member) => member.status === "paused");
  if (paused) return `Carry on with control_execution {id: "${paused.id}", action: "resume"}.`;
  const yours = tasks.find(({ assignee }) => assignee === null || assignee === caller.name);
  if (yours)
    return `Answer with decide_task {id: "${yours.id}"${yours.options ? ", choice" : ""}${yours.form ? ", data" : ""}}.`;
  const wait = `get_execution {id: "${id}", wait: ${DEFAULT_WAIT_SECONDS}`;
  if (situation.tasks.length > 0) {
    const whom = tasks[0] ? `"${tasks[0].assignee}" to answer a task` : "a task that you may not read";
    return `It waits for ${whom}. ${wait}, until: "end"} waits with it.`;
  }
  const [signal] = situation.signals;
  if (signal)
    return `It waits for a signal: send_signal {id: "${signal.executionId}", name: "${signal.name}", body}. If another will send it, ${wait}, until: "end"}.`;
  return `It is still going. ${wait}} waits some more.`;
}
