import { type Static, Type } from "@sinclair/typebox";
import { MAX_DURATION_MS } from "./duration.ts";
import { anyJson, anyObject, identifier, maybe, tenant, time, trn } from "./fields.ts";
import { isJsonObject, type Json, type JsonObject } from "./json.ts";
import { Problem } from "./problem.ts";
import { SecretReference } from "./secret-references.ts";
import { parseTime } from "./time.ts";
import { fieldErrors } from "./validation.ts";

export const COMMAND_SCHEMA_VERSION = "0.1.0";
export const EXECUTE_COMMAND = "aionix.openact.action.execute";

export const CommandEnvelope = Type.Object(
  {
    schemaVersion: Type.String({ pattern: "^0\\.1\\.\\d+$", hint: `Send "${COMMAND_SCHEMA_VERSION}".` }),
    id: identifier("Unique in the tenant. Sending it again replays the first answer.", 200),
    timestamp: time({ description: "When the command was issued." }),
    command: identifier(`The verb, usually ${EXECUTE_COMMAND}.`),
    source: trn("The caller."),
    target: trn("The action to perform."),
    tenant: tenant(),
    traceId: identifier("A W3C traceparent, a bare trace id or any other string. Mirrored as sent.", 1024),
    parameters: Type.Unsafe<JsonObject>(
      Type.Object({
        input: Type.Optional(anyJson({ description: "The action's input; null if absent." })),
        secrets: Type.Optional(
          Type.Array(SecretReference, { maxItems: 1000, description: "Needs the scope secrets:use." }),
        ),
      }),
    ),
    correlationId: maybe(identifier("Groups related commands. Defaults to `id`.")),
    idempotencyKey: maybe(identifier("Commands with the same key in one tenant share one run.")),
    actorTrn: maybe(identifier("On whose behalf the command was sent.", 1024)),
    authzScopes: maybe(Type.Array(Type.String(), { description: "Narrows the token's scopes." })),
    timeoutSeconds: maybe(Type.Number({ exclusiveMinimum: 0, maximum: MAX_DURATION_MS / 1000 })),
    deadline: maybe(time({ description: "The run times out at this time." })),
    labels: maybe(anyObject()),
    extensions: maybe(anyObject({ description: "Waybill reads `effectKey`, `delivery` and `traceparent`." })),
  },
  { title: "CommandEnvelope", description: "A request to perform an action. Unknown fields pass." },
);
export type CommandEnvelope = Static<typeof CommandEnvelope>;

export function parseCommand(value: Json): CommandEnvelope {
  const errors = fieldErrors(CommandEnvelope, value);
  if (errors.length === 0) return value as CommandEnvelope;
  const unsupported =
    isJsonObject(value) &&
    typeof value.schemaVersion === "string" &&
    errors.some(({ path }) => path === "/schemaVersion");
  throw Problem.ofFields(unsupported ? "UNSUPPORTED_VERSION" : "INVALID_ENVELOPE", errors);
}

export function inputOf(command: Pick<CommandEnvelope, "parameters">): Json {
  return command.parameters.input ?? null;
}

export function secretReferencesOf(command: Pick<CommandEnvelope, "parameters">): SecretReference[] {
  return (command.parameters.secrets ?? []) as SecretReference[];
}

export function correlationIdOf(command: CommandEnvelope): string {
  return command.correlationId ?? command.id;
}

/** What an action passes on, so that the outside world can tell a repeat from a new request. */
export function effectKeyOf(command: CommandEnvelope): string {
  const key = command.extensions?.effectKey;
  return typeof key === "string" && key !== "" ? key : (command.idempotencyKey ?? command.id);
}

/** The earlier of `deadline` and `timeoutSeconds` after acceptance. */
export function deadlineOf(command: CommandEnvelope, acceptedAt: number): number | null {
  const byTimeout = command.timeoutSeconds ? acceptedAt + Math.ceil(command.timeoutSeconds * 1000) : Infinity;
  const earliest = Math.min(byTimeout, parseTime(command.deadline ?? "") ?? Infinity);
  return earliest === Infinity ? null : earliest;
}
