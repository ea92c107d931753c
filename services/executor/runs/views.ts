import { type Static, Type } from "@sinclair/typebox";
import { type CommandReply, correlationIdOf, field, formatTime, inputOf, RUNS_PATH } from "@waybill/protocol";
import type { CallbackUrls } from "../actions/action.ts";
import { DEFAULT_HEARTBEAT_TIMEOUT_SECONDS } from "../actions/external-input.ts";
import { RUN_STATUSES, type Run, statusOf } from "./run.ts";

export const RunView = Type.Object(
  {
    runId: Type.String(),
    commandId: Type.String(),
    tenant: Type.String(),
    source: Type.String(),
    target: Type.String(),
    status: field.oneOf(RUN_STATUSES),
    phase: Type.String({ description: "The last that a heartbeat reported, or the status in lower case." }),
    progress: field.anyJson(),
    input: field.anyJson(),
    result: field.anyJson(),
    error: field.anyJson(),
    correlationId: Type.String(),
    traceId: Type.String(),
    idempotencyKey: field.nullable(Type.String()),
    labels: field.nullable(field.anyObject()),
    eventId: field.nullable(
      Type.String({ description: "The event that reports the end, and its delivery." }),
    ),
    heartbeatAt: field.time(),
    deadlineAt: field.nullable(field.time()),
    createdAt: field.time(),
    endedAt: field.nullable(field.time()),
    refusedCompletions: Type.Optional(
      Type.Array(Type.Object({ receivedAt: field.time(), payload: field.anyJson() }), {
        description: "Reports that came after the end. Only when one run is read.",
      }),
    ),
  },
  { title: "Run" },
);
export type RunView = Static<typeof RunView>;

export function viewOf(run: Run): RunView {
  const { command, outcome } = run;
  return {
    runId: run.runId,
    commandId: command.id,
    tenant: command.tenant,
    source: command.source,
    target: command.target,
    status: statusOf(run),
    phase: run.phase,
    progress: run.progress,
    input: inputOf(command),
    result: outcome?.status === "succeeded" ? outcome.result : null,
    error: outcome && outcome.status !== "succeeded" ? outcome.error : null,
    correlationId: correlationIdOf(command),
    traceId: command.traceId,
    idempotencyKey: command.idempotencyKey ?? null,
    labels: command.labels ?? null,
    eventId: run.eventId,
    heartbeatAt: formatTime(run.heartbeatAt),
    deadlineAt: formatTime(run.deadlineAt),
    createdAt: formatTime(run.createdAt),
    endedAt: formatTime(run.endedAt),
  };
}

export function callbackUrls({ runId, callbackSecret }: Run, publicUrl: string): CallbackUrls | undefined {
  if (callbackSecret === null) return undefined;
  const base = `${publicUrl.replace(/\/+$/, "")}${RUNS_PATH}/${runId}`;
  return {
    completionUrl: `${base}/completion?token=${callbackSecret}`,
    heartbeatUrl: `${base}/heartbeat?token=${callbackSecret}`,
  };
}

export function replyOf(run: Run, publicUrl: string, statusTtlMs: number): CommandReply {
  const ids = { runId: run.runId, correlationId: correlationIdOf(run.command) };
  if (run.outcome) return Object.assign({}, run.outcome, ids);
  return {
    status: "running",
    phase: "running",
    ...ids,
    heartbeatTimeout: run.callbackSecret ? run.heartbeatTimeoutMs / 1000 : DEFAULT_HEARTBEAT_TIMEOUT_SECONDS,
    statusTtl: statusTtlMs / 1000,
    ...callbackUrls(run, publicUrl),
  };
}
