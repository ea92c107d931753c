import { type Static, Type } from "@sinclair/typebox";
import {
  excerpt,
  expectShape,
  field,
  formatTime,
  type Json,
  type Page,
  stringifyJson,
} from "@waybill/protocol";
import {
  type Caller,
  fromJsonColumn,
  fromTextColumn,
  mapPage,
  type Query,
  readPage,
  requireScope,
  tenantOf,
  toTextColumn,
} from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { WorkflowRef } from "../definitions/versions.ts";
import type { Decision } from "../engine/decide.ts";
import type { Entry } from "../engine/history.ts";
import { type AuditRow, auditListing, insertAudit } from "../store/audit.ts";

const ACTIONS = [
  "workflow.registered",
  "execution.started",
  "execution.cancelled",
  "execution.paused",
  "execution.resumed",
  "execution.retried",
  "execution.extended",
  "context.set",
  "signal.sent",
  "step.skipped",
  "step.supplied",
  "task.resolved",
] as const;

const MOST_ACTOR_CHARACTERS = 256;

/** What Waybill does by itself is in the histories alone. */
const AUTOMATIC = new Set(["engine", "executor", "orchestrator", "timeout", "timer", "trigger"]);

export const AuditEntry = Type.Object(
  {
    id: Type.String(),
    time: field.time(),
    actor: Type.String({ description: "The name of a token or an agent." }),
    action: field.oneOf(ACTIONS),
    workflow: Type.String(),
    version: Type.String(),
    executionId: field.nullable(Type.String()),
    stepId: field.nullable(Type.String()),
    details: field.anyObject({ description: "Its `seq` finds the whole entry in the execution's history." }),
  },
  { title: "AuditEntry" },
);
export type AuditEntry = Static<typeof AuditEntry>;

export const AuditQuery = Type.Object(
  {
    actor: Type.Optional(Type.String()),
    action: Type.Optional(field.oneOf(ACTIONS)),
    workflow: Type.Optional(Type.String()),
    execution: Type.Optional(Type.String()),
    ...field.pageFields,
  },
  { additionalProperties: false },
);

type Deed = [action: AuditEntry["action"], details?: Record<string, Json | undefined>];

/** Who did what, by any front end. Each row commits with the change that it tells of. */
export class Audit {
  readonly #context: OrchestratorContext;

  constructor(context: OrchestratorContext) {
    this.#context = context;
  }

  async list(caller: Caller, query: Json): Promise<Page<AuditEntry>> {
    requireScope(caller, "executions:read");
    requireScope(caller, "workflows:read");
    const { actor, action, workflow, execution, ...page } = expectShape(AuditQuery, query, "INVALID_REQUEST");
    const filters = {
      tenant: tenantOf(caller),
      actor: actor && actorOf(actor),
      action,
      workflow,
      execution_id: execution,
    };
    return mapPage(await readPage<Row>(this.#context.db, auditListing, filters, page), entryOf);
  }

  ofRegistration(ref: WorkflowRef, caller: Caller): Query {
    const { newId, clock } = this.#context;
    return insertAudit({
      ...ref,
      id: newId(),
      time: clock.now(),
      actor: toTextColumn(actorOf(caller.name)),
      action: "workflow.registered",
      executionId: null,
      stepId: null,
      details: "{}",
    });
  }

  ofDecision({ entries, state }: Decision): Query[] {
    const { id: executionId, tenant, workflow, revision } = state.execution;
    return entries.flatMap((entry) => {
      const deed = AUTOMATIC.has(entry.actor) ? undefined : deedOf(entry);
      if (!deed) return [];
      const [action, details] = deed;
      return insertAudit({
        id: this.#context.newId(),
        tenant,
        time: entry.time,
        actor: toTextColumn(actorOf(entry.actor)),
        action,
        workflow,
        revision,
        executionId,
        stepId: ("stepId" in entry ? entry.stepId : undefined) ?? null,
        details: stringifyJson({ seq: entry.seq, ...details }),
      });
    });
  }
}

/** A name may come from outside, as a Slack user's does, and PostgreSQL indexes no more than 2,700 bytes. */
function actorOf(name: string): string {
  return excerpt(name, MOST_ACTOR_CHARACTERS);
}

/** Payloads are left in the history, so that a row is small whatever was sent. */
function deedOf(entry: Entry): Deed | undefined {
  switch (entry.type) {
    case "execution.started":
      return entry.data.parent ? undefined : [entry.type];
    case "execution.resumed":
    case "execution.retried":
    case "execution.extended":
    case "context.set":
      return [entry.type];
    case "execution.paused":
      return [entry.type, { reason: entry.data.reason }];
    case "execution.cancelled":
      return [entry.type, { reason: entry.data.error.message }];
    case "execution.unwinding":
      if (entry.data.status !== "cancelled") return undefined;
      return ["execution.cancelled", { reason: entry.data.error.message }];
    case "signal.received":
      return ["signal.sent", { name: entry.data.name }];
    case "step.marked":
    case "step.skipped":
      return ["step.skipped", { reason: entry.data.reason }];
    case "step.completed":
      return entry.data.supplied && ["step.supplied"];
    case "task.resolved":
      return [
        entry.type,
        { taskId: entry.data.taskId, choice: entry.data.choice, reason: entry.data.reason },
      ];
    default:
      return undefined;
  }
}

type Row = AuditRow & Pick<AuditEntry, "action" | "version">;

function entryOf({
  id,
  time,
  actor,
  action,
  workflow,
  version,
  executionId,
  stepId,
  details,
}: Row): AuditEntry {
  return {
    id,
    time: formatTime(time),
    actor: fromTextColumn(actor),
    action,
    workflow,
    version,
    executionId,
    stepId,
    details: fromJsonColumn(details),
  };
}
