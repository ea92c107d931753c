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
import type { Execution, State } from "../engine/state.ts";
import { traceIdOf } from "../store/executions.ts";
import { taskViewOf } from "../tasks/views.ts";

export const OWN_EVENT = "waybill.";

const ANNOUNCED = new Set([...ENDINGS, "execution.started", "execution.paused", "execution.resumed"]);

/** The orchestrator's own events for a decision: `waybill.` and the type of a history entry. */
export function ownEventsOf({ entries, state }: Decision): EventEnvelope[] {
  return entries
    .filter(({ type }) => ANNOUNCED.has(type) || type.startsWith("task."))
    .map((entry) => eventOf(state, entry));
}

function eventOf({ execution, tasks }: State, entry: Entry): EventEnvelope {
  const { id, tenant, workflow, version, correlationId } = execution;
  const task = "taskId" in entry.data ? tasks.get(entry.data.taskId) : undefined;
  const details = task
    ? { task: taskViewOf(execution, task) }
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
