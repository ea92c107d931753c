import { randomBytes, randomUUID } from "node:crypto";
import {
  actionTrn,
  COMMAND_SCHEMA_VERSION,
  DEFAULT_TENANT,
  describeThrown,
  EXECUTE_COMMAND,
  formatTrn,
  type JsonObject,
  parseCommand,
  type SecretReference,
  workflowTrn,
} from "@waybill/protocol";
import type { CommandEnvelope } from "../client/generated.ts";
import { storable, UNLIMITED } from "../workflows/storable.ts";

type Passed = "id" | "tenant" | "traceId" | "correlationId" | "idempotencyKey" | "actorTrn" | "authzScopes";

/** An action, such as `http.get` or `http.get@v1`, or a workflow. */
type Target =
  | { action: string; workflow?: never; version?: never }
  | { workflow: string; version?: string; action?: never };

export type CommandOptions = Target &
  Partial<Pick<CommandEnvelope, Passed | "timeoutSeconds" | "labels" | "extensions">> & {
    /** That of an action may hold a `secret(…)`. */
    input?: unknown;
    /** The caller's TRN, by which `eventRoutes` finds where the event goes. */
    source?: string;
    deadline?: Date | string;
  };

/** A valid envelope, with a new id and trace unless given. Keep it: sending the same one again is safe. */
export function buildCommand(options: CommandOptions): CommandEnvelope {
  const { action, workflow, version, input, tenant = DEFAULT_TENANT, ...rest } = options;
  if ((action === undefined) === (workflow === undefined))
    throw new TypeError("A command needs either an action or a workflow.");
  const secrets: SecretReference[] = [];
  const stored = storable(input, "The command's input", UNLIMITED, action ? secrets : undefined);
  const envelope = {
    schemaVersion: COMMAND_SCHEMA_VERSION,
    id: randomUUID(),
    timestamp: new Date().toISOString(),
    command: EXECUTE_COMMAND,
    source: formatTrn({ system: "waybill", tenant, type: "client" }),
    target: action === undefined ? workflowTrn(tenant, workflow, version) : actionTrn(tenant, action),
    tenant,
    traceId: randomBytes(16).toString("hex"),
    ...(storable(rest, "The command", UNLIMITED) as JsonObject),
    parameters: { input: stored, ...(secrets.length > 0 && { secrets }) },
  };
  try {
    return parseCommand(envelope);
  } catch (cause) {
    throw new TypeError(`The command is invalid: ${describeThrown(cause)}`, { cause });
  }
}
