import {
  expectShape,
  formatTime,
  type Json,
  type Overview,
  OverviewQuery,
  type OverviewSeries,
} from "@waybill/protocol";
import { type Caller, may, type Scope, tenantOf } from "../access/caller.ts";
import { requireReader, scopeWarning } from "./correlations.ts";
import { type OverviewPart, type Sources, Survey } from "./sources.ts";
import { seriesOf, type Tally } from "./tally.ts";
import { windowOf } from "./window.ts";

type Part = Exclude<keyof OverviewPart, "warnings">;

const SCOPE_OF: Record<Part, Scope> = {
  runs: "runs:read",
  breakers: "runs:read",
  executions: "executions:read",
  workers: "executions:read",
  deliveries: "outbox:read",
  outbox: "outbox:read",
};

/** The figures of every service, added up. */
export async function overview(
  sources: Sources,
  caller: Caller,
  query: Json,
  now: number,
): Promise<Overview> {
  const { window: text = "1h", service } = expectShape(OverviewQuery, query, "INVALID_REQUEST");
  const survey = new Survey(sources, service !== undefined);
  requireReader(caller, survey);
  const tenant = tenantOf(caller);
  const window = windowOf(text, now);
  const [ours = {}, theirs] = await Promise.all([
    survey.orchestrator?.overview(tenant, window),
    survey.ask((each) => each.overview(tenant, window)),
  ]);
  const parts: OverviewPart[] = [ours, ...theirs];
  const warnings = new Set([...survey.warnings, ...parts.flatMap((part) => part.warnings ?? [])]);

  function merged<Name extends Part>(
    name: Name,
    merge: (values: NonNullable<OverviewPart[Name]>[]) => Overview[Name],
  ): Overview[Name] | null {
    const values = parts.map((part) => part[name]).filter((value) => value !== undefined && value !== null);
    if (values.length === 0) return null;
    if (may(caller, SCOPE_OF[name])) return merge(values);
    warnings.add(scopeWarning(SCOPE_OF[name]));
    return null;
  }
  const added = (series: OverviewSeries[]): OverviewSeries =>
    seriesOf(
      window,
      series
        .flatMap(({ buckets }) => buckets)
        .map((bucket): [number, Tally] => [Date.parse(bucket.start), bucket]),
      service !== undefined,
    );

  return {
    tenant,
    from: formatTime(window.from),
    to: formatTime(window.to),
    bucketMs: window.bucketMs,
    runs: merged("runs", added),
    executions: merged("executions", added),
    deliveries: merged("deliveries", added),
    outbox: merged("outbox", (outboxes) =>
      outboxes.reduce((a, b) => ({
        pending: a.pending + b.pending,
        dead: a.dead + b.dead,
        lagMs: Math.max(a.lagMs, b.lagMs),
      })),
    ),
    breakers: merged("breakers", (lists) => lists.flat()),
    workers: merged("workers", ([workers]) => workers ?? null),
    warnings: [...warnings],
  };
}
