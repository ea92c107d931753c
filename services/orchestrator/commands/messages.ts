import {
  actionTrn,
  COMMAND_SCHEMA_VERSION,
  type CommandEnvelope,
  EXECUTE_COMMAND,
  formatTime,
  orchestratorTrn,
  stringifyJson,
  workflowTrn,
} from "@waybill/protocol";
import type { Message, Query } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Callee } from "../engine/graph.ts";
import type { Execution } from "../engine/state.ts";
import type { Effect } from "../engine/turn.ts";
import { traceIdOf } from "../store/executions.ts";
import { answererOf } from "../tasks/links.ts";
import { destinationFor } from "./routing.ts";

type Send = Extract<Effect, { type: "send" }>;

/** The body of a `cancel` delivery. With no `runId`, the executor is asked which run the command has. */
export interface StopRequest {
  commandId: string;
  runId: string | null;
  reason: string;
}

/** Turns the effects of one commit into outbox rows. */
export function messageQueries(
  { outbox, settings }: OrchestratorContext,
  execution: Execution,
  effects: Effect[],
): Query[] {
  const message = (id: string, kind: Message["kind"], callee: Callee, body: unknown): Message => ({
    id,
    kind,
    destination: destinationFor(callee, settings),
    body: stringifyJson(body),
    ...about(execution),
  });

  // Keyed by row, because the queries of one write have no order: the last word on each row stands alone.
  const queries = new Map<string, Query>();
  const unsent = new Set<string>();
  for (const effect of effects) {
    if (effect.type === "send") {
      const { commandId, call, again } = effect;
      const command = message(commandId, "command", call.callee, commandFor(execution, effect));
      queries.set(commandId, again ? outbox.enqueueAgain(command) : outbox.enqueue(command));
      if (!again) unsent.add(commandId);
    } else if (unsent.has(effect.commandId)) {
      queries.delete(effect.commandId);
    } else {
      const { commandId, callee, reason } = effect;
      const id = `${commandId}.${effect.runId === null ? "cancel" : "cancel-run"}`;
      const request: StopRequest = { commandId, runId: effect.runId, reason };
      queries.set(commandId, outbox.withdraw(commandId));
      queries.set(id, outbox.enqueueAgain(message(id, "cancel", callee, request)));
    }
  }
  return [...queries.values()];
}

/** The same envelope however often it is built, which is what makes sending it again safe. */
function commandFor(execution: Execution, { commandId, call, step, timeoutMs }: Send): CommandEnvelope {
  const { id: executionId, tenant, workflow } = execution;
  const { callee, atMostOnce, detached, outlivesTimeout } = call;
  const timed = timeoutMs !== undefined && !detached && !outlivesTimeout;
  return {
    schemaVersion: COMMAND_SCHEMA_VERSION,
    id: commandId,
    timestamp: formatTime(step.attemptAt ?? execution.createdAt),
    command: EXECUTE_COMMAND,
    source: orchestratorTrn(tenant),
    target:
      "action" in callee
        ? actionTrn(tenant, callee.action)
        : workflowTrn(tenant, callee.workflow, callee.version),
    tenant,
    traceId: traceIdOf(execution),
    correlationId: execution.correlationId,
    parameters: { input: step.input, ...(step.secrets ? { secrets: step.secrets } : {}) },
    ...(timed ? { timeoutSeconds: timeoutMs / 1000, deadline: formatTime(step.deadlineAt) } : {}),
    labels: { workflow, executionId, stepId: step.id, attempt: String(step.attempts) },
    extensions: {
      effectKey: `${executionId}/${step.id}${step.visit > 1 ? `/${step.visit}` : ""}`,
      ...(atMostOnce ? { delivery: "at-most-once" } : {}),
      ...(detached ? { detached } : {}),
      ...(call.announces ? { answerer: answererOf(call.announces, step.input) } : {}),
      ...(step.until === null ? {} : { startAt: formatTime(step.until) }),
    },
  };
}

/** The fields that tie a message to its execution. */
export function about({
  id,
  tenant,
  correlationId,
  traceparent,
}: Execution): Omit<Message, "id" | "kind" | "destination" | "body"> {
  return { runId: id, tenant, correlationId, traceparent };
}
