import {
  excerpt,
  expectShape,
  type Json,
  Problem,
  type Timeline,
  type TimelineKind,
  TimelineQuery,
} from "@waybill/protocol";
import { type Caller, may, requireScope, type Scope, tenantOf } from "../access/caller.ts";
import { type Sources, Survey } from "./sources.ts";
import { waterfall } from "./waterfall.ts";

const DEFAULT_LIMIT = 1000;
/** That of the longest id, an envelope's `traceId`. */
const LONGEST_ID = 1024;

/** The scope that shows the same record on its own route. */
const SCOPE_OF: Record<TimelineKind, Scope> = {
  execution: "executions:read",
  claim: "executions:read",
  step: "executions:read",
  attempt: "executions:read",
  task: "executions:read",
  note: "executions:read",
  command: "runs:read",
  run: "runs:read",
  heartbeat: "runs:read",
  completion: "runs:read",
  event: "events:read",
  delivery: "outbox:read",
  "delivery-attempt": "outbox:read",
};

/** Either scope will do; each part of the answer then has its own. */
export function requireReader(caller: Caller, { orchestrator }: Survey): void {
  if (!may(caller, "runs:read")) requireScope(caller, orchestrator ? "executions:read" : "runs:read");
}

export function scopeWarning(scope: Scope): string {
  return `What needs the scope "${scope}" is left out.`;
}

/** All that the services know of the correlation or the trace that an id belongs to. */
export async function correlate(
  sources: Sources,
  caller: Caller,
  id: string,
  query: Json,
): Promise<Timeline> {
  const { limit = DEFAULT_LIMIT, service } = expectShape(TimelineQuery, query, "INVALID_REQUEST");
  const survey = new Survey(sources, service !== undefined);
  const { orchestrator } = survey;
  requireReader(caller, survey);
  if (id.length > LONGEST_ID) throw notFound(id);

  const known = await orchestrator?.resolve(tenantOf(caller), id);
  const first = await survey.ask((each) =>
    each.timeline(known ? tenantOf(caller) : caller.tenant, id, limit),
  );
  const tenant = caller.tenant ?? (known ? undefined : first[0]?.tenant) ?? tenantOf(caller);
  const correlationId =
    known?.correlationId ?? first.find((part) => part.correlationId)?.correlationId ?? null;
  // An id that one service knows leads to the correlation, which the others know.
  const second =
    correlationId === null || correlationId === id
      ? []
      : await survey.ask((each) => each.timeline(tenant, correlationId, limit));
  const parts = [...first, ...second].filter((part) => part.tenant === tenant);
  const theirs = parts.flatMap(({ items }) => items);
  const runIds = theirs.flatMap(({ kind, runId }) => (kind === "run" && runId ? [runId] : []));
  const ours = await orchestrator?.timeline(tenant, id, { correlationId, runIds, limit });

  const all = [...(ours?.items ?? []), ...theirs];
  const warnings = [...survey.warnings, ...parts.flatMap((part) => part.warnings)];
  if (all.length === 0 && warnings.length === 0) throw notFound(id);
  const lacking = new Set(all.map(({ kind }) => SCOPE_OF[kind]));
  for (const scope of lacking) if (may(caller, scope)) lacking.delete(scope);
  return {
    tenant,
    correlationId,
    items: waterfall(all, ({ kind }) => !lacking.has(SCOPE_OF[kind])),
    truncated: ours?.truncated === true || parts.some((part) => part.truncated),
    warnings: [...new Set([...warnings, ...[...lacking].map(scopeWarning)])],
  };
}

/** `searched` tells an orchestrator this from the 404 of an executor that has no such route. */
function notFound(id: string): Problem {
  const detail = `Nothing has the id "${excerpt(id)}". It may be another tenant's, or older than the retention period.`;
  return new Problem("NOT_FOUND", detail, { searched: true });
}
