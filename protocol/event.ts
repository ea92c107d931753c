import { type Static, Type } from "@sinclair/typebox";
import { type CommandEnvelope, correlationIdOf } from "./command.ts";
import { anyJson, identifier, maybe, tenant, time } from "./fields.ts";
import { isJsonObject, type Json } from "./json.ts";
import { ENDINGS, type Outcome, outcomeFrom, parseEnding } from "./outcome.ts";
import { formatTime } from "./time.ts";
import { formatTrn } from "./trn.ts";
import { expectShape } from "./validation.ts";

const ACTION_EVENT = "aionix.openact.action.";

export const EventEnvelope = Type.Object(
  {
    specversion: Type.Literal("1.0"),
    id: identifier("The same on every delivery attempt."),
    source: identifier("The TRN of the sender.", 1024),
    type: identifier(`For a run: ${ACTION_EVENT} and one of ${Object.keys(ENDINGS).join(", ")}.`),
    time: time(),
    datacontenttype: maybe(Type.String()),
    data: anyJson({
      description: "For a run: `status`, `commandId`, `durationMs`, and `output` or `error`.",
    }),
    aionixSchemaVersion: Type.String({ pattern: "^1\\.\\d+\\.\\d+$", hint: 'Send "1.1.0".' }),
    tenant: tenant(),
    traceId: identifier("The command's, as it was sent.", 1024),
    resourceTrn: identifier("The command's target.", 1024),
    runId: maybe(identifier("The run that ended.")),
    correlationId: maybe(identifier("The command's.")),
    relatedTrns: maybe(Type.Array(Type.String())),
    actorTrn: maybe(Type.String()),
  },
  { title: "EventEnvelope", description: "Something that happened. Unknown fields pass." },
);
export type EventEnvelope = Static<typeof EventEnvelope>;

export function parseEvent(value: Json): EventEnvelope {
  return expectShape(EventEnvelope, value, "INVALID_ENVELOPE");
}

export interface RunEnd {
  eventId: string;
  runId: string;
  command: CommandEnvelope;
  outcome: Outcome;
  startedAt: number;
  endedAt: number;
  relatedTrns?: string[] | null;
  /** Who reports, if not the executor. */
  source?: string;
}

/** The validated event that reports the end of a run. */
export function runEndedEvent(end: RunEnd): EventEnvelope {
  const { command, outcome } = end;
  return parseEvent({
    specversion: "1.0",
    id: end.eventId,
    source: end.source ?? formatTrn({ system: "openact", tenant: command.tenant, type: "executor" }),
    type: ACTION_EVENT + outcome.status,
    time: formatTime(end.endedAt),
    datacontenttype: "application/json",
    data: {
      status: ENDINGS[outcome.status],
      commandId: command.id,
      durationMs: Math.max(0, end.endedAt - end.startedAt),
      ...(outcome.status === "succeeded" ? { output: outcome.result } : { error: outcome.error }),
    },
    aionixSchemaVersion: "1.1.0",
    tenant: command.tenant,
    traceId: command.traceId,
    resourceTrn: command.target,
    runId: end.runId,
    correlationId: correlationIdOf(command),
    ...(end.relatedTrns ? { relatedTrns: end.relatedTrns } : {}),
    ...(command.actorTrn ? { actorTrn: command.actorTrn } : {}),
  });
}

/** What an event says about a run, or nothing if it is about something else. */
export function reportOf(event: EventEnvelope): { outcome: Outcome; commandId?: string } | undefined {
  const ending = event.type.startsWith(ACTION_EVENT) && parseEnding(event.type.slice(ACTION_EVENT.length));
  if (!ending) return undefined;
  const { output, error, commandId } = isJsonObject(event.data) ? event.data : {};
  return {
    outcome: outcomeFrom(ending, output, error),
    commandId: typeof commandId === "string" ? commandId : undefined,
  };
}
