import {
  type EventEnvelope,
  formatTime,
  type Json,
  type Outcome,
  orchestratorTrn,
  parseEvent,
  runEndedEvent,
  stringifyJson,
  workflowTrn,
} from "@waybill/protocol";
import { copyOf, type Query } from "@waybill/runtime";
import { about } from "../commands/messages.ts";
import { SELF } from "../commands/routing.ts";
import type { OrchestratorContext } from "../context.ts";
import type { Decision } from "../engine/decide.ts";
import { ENDINGS, type Entry } from "../engine/history.ts";
import type { Execution } from "../engine/state.ts";
import { traceIdOf } from "../store/executions.ts";
import { type TaskView, taskViewOf } from "../tasks/views.ts";

export const OWN_EVENT = "waybill.";

const ANNOUNCED = new Set([...ENDINGS, "execution.started", "execution.paused", "execution.resumed"]);

/** The orchestrator's own events for a decision: `waybill.` and the type of a history entry. */
export function ownEventsOf({ entries, state }: Decision): EventEnvelope[] {
  return entries.filter(isAnnounced).map((entry) => {
    const task = "taskId" in entry.data ? state.tasks.get(entry.data.taskId) : undefined;
    return ownEventOf(state.execution, entry, task && taskViewOf(state.execution, task));
  });
}

export function isAnnounced({ type }: Entry): boolean {
  return ANNOUNCED.has(type) || type.startsWith("task.");
}

export function ownEventOf(execution: Execution, entry: Entry, task?: TaskView): EventEnvelope {
  const { id, tenant, workflow, version, correlationId } = execution;
  const details = task
    ? { task }
    : entry.type === "execution.started"
      ? { input: execution.input }
      : entry.data;
  return parseEvent({
    specversion: "1.0",
    id: `${id}.${entry.seq}`,
    source: orchestratorTrn(tenant),
    type: OWN_EVENT + entry.type,
    time: formatTime(entry.time),
    datacontenttype: "application/json",
    data: { executionId: id, workflow, version, ...details } as Json,
    aionixSchemaVersion: "1.1.0",
    tenant,
    traceId: traceIdOf(execution),
    resourceTrn: workflowTrn(tenant, workflow, version),
    runId: id,
    correlationId,
  });
}

/** For an execution that is the run of a command and has just ended: the one event that says so. */
export function replyQueries(
  { outbox, settings }: OrchestratorContext,
  { state: { execution }, entries }: Decision,
): Query[] {
  const { id, tenant, origin, createdAt, endedAt } = execution;
  if (!origin?.replyTo || endedAt === null || !entries.some(({ type }) => ENDINGS.has(type))) return [];
  const eventId = `${id}.ended`;
  const times = { startedAt: createdAt, endedAt };
  const event = runEndedEvent({
    eventId,
    runId: id,
    command: origin.command,
    outcome: outcomeOf(execution),
    source: orchestratorTrn(tenant),
    ...times,
  });
  const reply = {
    id: eventId,
    kind: "event",
    destination: origin.replyTo,
    body: stringifyJson(event),
  } as const;
  const copies = settings.feedRoutedEvents && origin.replyTo !== SELF ? [copyOf(reply, SELF)] : [];
  return [reply, ...copies].map((message) => outbox.enqueue({ ...about(execution), ...message }));
}

/** An ended execution in the words of a run. */
export function outcomeOf({ status, output, error }: Execution): Outcome {
  if (status === "completed") return { status: "succeeded", result: output };
  if (status === "cancelled") return { status, error };
  return { status: error?.code === "TIMEOUT" && error.stepId === undefined ? "timed_out" : "failed", error };
}
