import type { JsonObject } from "@waybill/protocol";
import { type Caller, requireScope, tenantOf } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Execution } from "../engine/state.ts";
import { toExecution } from "../store/executions.ts";
import { recentInstances } from "../store/sop.ts";
import type { Reader } from "./reader.ts";

const WINDOW_SECONDS = 86_400;
const PAGE = 500;
const MOST_PROCESSES = 20;
/** A step's state is known only by folding its history. */
const MOST_FOLDED = 200;

type Counted = Pick<Execution, "id" | "workflow" | "version" | "status" | "createdAt" | "endedAt">;

export async function metricsOf(
  context: OrchestratorContext,
  reader: Reader,
  caller: Caller,
): Promise<JsonObject> {
  requireScope(caller, "executions:read");
  const tenant = tenantOf(caller);
  const since = context.clock.now() - WINDOW_SECONDS * 1000;
  const instances = await instancesSince(context, tenant, since);

  const health = { pending: 0, active: 0, completed: 0, failed: 0, skipped: 0 };
  for (const { id } of instances.slice(0, MOST_FOLDED))
    for (const { state } of (await reader.find(tenant, id))?.steps ?? []) health[state]++;
  return {
    window_seconds: WINDOW_SECONDS,
    totals: totalsOf(instances.filter(({ createdAt }) => createdAt >= since)),
    per_process: perProcess(instances, since),
    step_health: health,
  };
}

async function instancesSince(
  { db }: OrchestratorContext,
  tenant: string,
  since: number,
): Promise<Counted[]> {
  const all: Counted[] = [];
  for (;;) {
    // Ids are hexadecimal, so all of them come before "g".
    const rows = await db.read(
      recentInstances({ tenant, since, before: all.at(-1)?.id ?? "g", limit: PAGE }),
    );
    for (const { id, workflow, version, status, createdAt, endedAt } of rows.map(toExecution))
      all.push({ id, workflow, version, status, createdAt, endedAt });
    if (rows.length < PAGE) return all;
  }
}

function totalsOf(instances: Counted[]): JsonObject {
  const seconds = instances
    .filter(({ status }) => status === "completed")
    .map(({ createdAt, endedAt }) => ((endedAt ?? createdAt) - createdAt) / 1000)
    .sort((a, b) => a - b);
  const completed = seconds.length;
  const failed = instances.filter(({ status }) => status === "failed").length;
  const rounded = (value = 0): number => Math.round(value * 100) / 100;
  return {
    instances_started: instances.length,
    instances_completed: completed,
    instances_failed: failed,
    completion_rate: completed && completed / (completed + failed),
    avg_duration_seconds: completed && rounded(seconds.reduce((sum, each) => sum + each) / completed),
    p95_duration_seconds: rounded(seconds[Math.floor(completed * 0.95)]),
  };
}

function perProcess(instances: Counted[], since: number): JsonObject[] {
  type Row = { process_name: string; version: string } & Record<
    "started" | "completed" | "failed" | "in_flight",
    number
  >;
  const rows = new Map<string, Row>();
  for (const { workflow, version, status, createdAt, endedAt } of instances) {
    const key = `${workflow} ${version}`;
    const row = rows.get(key) ?? {
      process_name: workflow,
      version,
      started: 0,
      completed: 0,
      failed: 0,
      in_flight: 0,
    };
    rows.set(key, row);
    if (createdAt >= since) row.started++;
    if (endedAt === null) row.in_flight++;
    if (status === "completed" || status === "failed") row[status]++;
  }
  return [...rows.values()].sort((a, b) => b.started - a.started).slice(0, MOST_PROCESSES);
}
