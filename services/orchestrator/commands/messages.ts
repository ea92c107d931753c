import {
  actionTrn,
  COMMAND_SCHEMA_VERSION,
  type CommandEnvelope,
  EXECUTE_COMMAND,
  formatTime,
  orchestratorTrn,
  stringifyJson,
} from "@waybill/protocol";
import type { Message, Query } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Execution } from "../engine/state.ts";
import type { Effect } from "../engine/turn.ts";
import { traceIdOf } from "../store/executions.ts";
import { destinationFor } from "./routing.ts";

type Send = Extract<Effect, { type: "send" }>;

/** The body of a `cancel` delivery. With no `runId`, the executor is asked which run the command has. */
export interface StopRequest {
  commandId: string;
  runId: string | null;
  reason: string;
}

/** Turns the effects of one commit into outbox rows. */
export function queriesFor(
  { outbox, settings }: OrchestratorContext,
  execution: Execution,
  effects: Effect[],
): Query[] {
  const { id: runId, tenant, correlationId, traceparent } = execution;
  const message = (id: string, kind: Message["kind"], action: string, body: unknown): Message => ({
    ...{ id, kind, tenant, runId, correlationId, traceparent },
    destination: destinationFor(action, settings),
    body: stringifyJson(body),
  });

  // Keyed by row, because the queries of one write have no order: the last word on each row stands alone.
  const queries = new Map<string, Query>();
  const unsent = new Set<string>();
  for (const effect of effects) {
    if (effect.type === "send") {
      const { commandId, action, again } = effect;
      const command = message(commandId, "command", action, commandFor(execution, effect));
      queries.set(commandId, again ? outbox.enqueueAgain(command) : outbox.enqueue(command));
      if (!again) unsent.add(commandId);
    } else if (unsent.has(effect.commandId)) {
      queries.delete(effect.commandId);
    } else {
      const { commandId, action, reason } = effect;
      const id = `${commandId}.${effect.runId === null ? "cancel" : "cancel-run"}`;
      const request: StopRequest = { commandId, runId: effect.runId, reason };
      queries.set(commandId, outbox.withdraw(commandId));
      queries.set(id, outbox.enqueueAgain(message(id, "cancel", action, request)));
    }
  }
  return [...queries.values()];
}

/** The same envelope however often it is built, which is what makes sending it again safe. */
function commandFor(
  execution: Execution,
  { commandId, action, step, timeoutMs, atMostOnce }: Send,
): CommandEnvelope {
  const { id: executionId, tenant, workflow } = execution;
  return {
    schemaVersion: COMMAND_SCHEMA_VERSION,
    id: commandId,
    timestamp: formatTime(step.attemptAt ?? execution.createdAt),
    command: EXECUTE_COMMAND,
    source: orchestratorTrn(tenant),
    target: actionTrn(tenant, action),
    tenant,
    traceId: traceIdOf(execution),
    correlationId: execution.correlationId,
    parameters: { input: step.input },
    ...(timeoutMs === undefined
      ? {}
      : { timeoutSeconds: timeoutMs / 1000, deadline: formatTime(step.deadlineAt) }),
    labels: { workflow, executionId, stepId: step.id, attempt: String(step.attempts) },
    extensions: {
      effectKey: `${executionId}/${step.id}`,
      ...(atMostOnce ? { delivery: "at-most-once" } : {}),
    },
  };
}
