import {
  type CommandEnvelope,
  correlationIdOf,
  type Ending,
  outcomeFrom,
  stringifyJson,
  w3cTraceId,
} from "@waybill/protocol";
import { fromJsonColumn, fromTextColumn, toTextColumn } from "@waybill/runtime";
import type { Run, RunStatus } from "../runs/run.ts";

/** The fields of a run that are not stored as they are. */
type Encoded = "command" | "outcome" | "progress" | "checkpoint" | "queued";

export interface RunRow extends Omit<Run, Encoded> {
  // Copied out of the command and the outcome, to be searched by.
  tenant: string;
  commandId: string;
  idempotencyKey: string | null;
  correlationId: string;
  traceId: string;
  status: RunStatus;

  queued: number;
  progress: string | null;
  checkpoint: string | null;
  command: string;
  result: string | null;
  error: string | null;
}

export function toRun(row: RunRow): Run {
  const ending = row.status === "RUNNING" ? undefined : (row.status.toLowerCase() as Ending);
  return {
    runId: row.runId,
    command: fromJsonColumn<CommandEnvelope>(row.command),
    outcome: ending ? outcomeFrom(ending, fromJsonColumn(row.result), fromJsonColumn(row.error)) : null,
    phase: fromTextColumn(row.phase),
    progress: fromJsonColumn(row.progress),
    checkpoint: fromJsonColumn(row.checkpoint),
    traceparent: row.traceparent,
    eventDestination: row.eventDestination,
    eventId: row.eventId,
    callbackSecret: row.callbackSecret,
    heartbeatTimeoutMs: row.heartbeatTimeoutMs,
    heartbeatAt: row.heartbeatAt,
    deadlineAt: row.deadlineAt,
    pollAt: row.pollAt,
    fence: row.fence,
    recoveries: row.recoveries,
    queued: row.queued === 1,
    createdAt: row.createdAt,
    endedAt: row.endedAt,
  };
}

export type NewRunRow = Omit<
  RunRow,
  | "status"
  | "phase"
  | "eventId"
  | "pollAt"
  | "fence"
  | "recoveries"
  | "queued"
  | "endedAt"
  | "progress"
  | "checkpoint"
  | "result"
  | "error"
>;

export function toNewRow(run: Run): NewRunRow {
  const { command } = run;
  return {
    runId: run.runId,
    tenant: command.tenant,
    commandId: toTextColumn(command.id),
    idempotencyKey: toTextColumn(command.idempotencyKey) ?? null,
    correlationId: toTextColumn(correlationIdOf(command)),
    traceId: w3cTraceId(command.traceId),
    traceparent: run.traceparent,
    eventDestination: run.eventDestination,
    callbackSecret: run.callbackSecret,
    heartbeatTimeoutMs: run.heartbeatTimeoutMs,
    heartbeatAt: run.heartbeatAt,
    deadlineAt: run.deadlineAt,
    createdAt: run.createdAt,
    command: stringifyJson(command),
  };
}
