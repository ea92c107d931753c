import { stringifyJson } from "@waybill/protocol";
import { type Query, toTextColumn } from "@waybill/runtime";
import { about } from "../commands/messages.ts";
import { SELF } from "../commands/routing.ts";
import type { OrchestratorContext } from "../context.ts";
import { type Decision, EXECUTION_TIMER } from "../engine/decide.ts";
import { ENDINGS } from "../engine/history.ts";
import { executionWakeAt, isCalling, type State, type Step } from "../engine/state.ts";
import { freeSlot, joinQueue, leaveQueue } from "../store/slots.ts";
import { putTask } from "../store/tasks.ts";
import { deleteWait, putWait, type Wait } from "../store/waits.ts";
import { taskViewOf } from "../tasks/views.ts";
import { workQueries } from "../workers/projection.ts";
import type { Batch } from "./batch.ts";

/** The rows that must change for the tables to agree with the state after a decision. */
export function projectionQueries(context: OrchestratorContext, before: State, decision: Batch): Query[] {
  return [
    ...waitQueries(before, decision.state),
    ...taskQueries(decision.state),
    ...slotQueries(context, before, decision),
    ...workQueries(before, decision.state, decision.unprompted === true),
  ];
}

export function waitOf(step: Step | undefined): Wait | undefined {
  const calling = isCalling(step) && step.runId !== null;
  if (!step || (!calling && step.wakeAt === null)) return undefined;
  const runId = calling ? (toTextColumn(step.runId) ?? null) : null;
  return {
    wakeAt: step.wakeAt,
    runId,
    commandId: calling ? step.commandId : null,
    sentAt: calling ? step.attemptAt : null,
  };
}

export function ownWaitOf(state: State): Wait | undefined {
  const wakeAt = executionWakeAt(state);
  return wakeAt === null ? undefined : { wakeAt, runId: null, commandId: null, sentAt: null };
}

function waitQueries(before: State, after: State): Query[] {
  const executionId = after.execution.id;
  const queries: Query[] = [];
  const change = (stepId: string, was: Wait | undefined, is: Wait | undefined): void => {
    if (was?.wakeAt === is?.wakeAt && was?.commandId === is?.commandId) return;
    queries.push(is ? putWait({ executionId, stepId, ...is }) : deleteWait({ executionId, stepId }));
  };
  for (const step of after.steps.changes()) change(step.id, waitOf(before.steps.get(step.id)), waitOf(step));
  change(EXECUTION_TIMER, ownWaitOf(before), ownWaitOf(after));
  return queries;
}

function taskQueries({ execution, tasks }: State): Query[] {
  const { id: executionId, tenant } = execution;
  return [...tasks.changes()].map((task) => {
    const view = stringifyJson(taskViewOf(execution, task));
    return putTask({
      id: task.taskId,
      tenant,
      executionId,
      status: task.status,
      assignee: toTextColumn(task.assignee),
      task: view,
    });
  });
}

/** Joining a queue or leaving a slot also leaves a note to see who is next, so that no crash can strand a queue. */
function slotQueries(
  { outbox, newId }: OrchestratorContext,
  before: State,
  { state, entries }: Decision,
): Query[] {
  const { execution } = state;
  if (!execution.concurrency) return [];
  const { id: executionId, concurrency } = execution;
  const [was, is] = [before, state].map(({ control: { hold } }) =>
    hold === "delay" ? undefined : hold?.ticket,
  );
  const joined = is !== undefined && is !== was;
  const ended = entries.some(({ type }) => ENDINGS.has(type));
  const { queue, limit: slots } = concurrency;

  const queries: Query[] = [];
  if (joined)
    queries.push(joinQueue({ executionId, queue, slots, ticket: is, queuedAt: execution.updatedAt }));
  if (was !== undefined && is === undefined) queries.push(leaveQueue({ executionId }));
  if (ended) queries.push(freeSlot({ executionId }));
  if (joined || ended) {
    queries.push(
      outbox.enqueue({
        ...about(execution),
        id: newId(),
        kind: "admission",
        destination: SELF,
        body: stringifyJson({ queue }),
      }),
    );
  }
  return queries;
}
