import { w3cTraceId } from "@waybill/protocol";
import {
  fromTextColumn,
  MOST_COUNTED,
  type OrchestratorSource,
  OutboxWatch,
  type OverviewPart,
  Rollup,
  type Subject,
  type Sweeper,
  toTextColumn,
  type Window,
} from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { PARTNER, subscriptionsOfTenant } from "../store/partners.ts";
import {
  eventIdsOfCorrelation,
  executionsOfCorrelation,
  executionsOfTrace,
  liveWorkers,
  messagesNamed,
  workQueueOf,
} from "../store/traces.ts";
import { registerGauges } from "./gauges.ts";
import { namedBy, TimelineReader } from "./timeline.ts";

export { remoteExecutors } from "./remote-executors.ts";

/** As `outcomeOf` has it: an execution has timed out if the timeout was its own, and not a step's. */
const OUTCOME = `
  CASE WHEN status = 'completed' THEN 'succeeded'
       WHEN status = 'failed' AND error LIKE '{"code":"TIMEOUT",%' AND error NOT LIKE '%"stepId":%' THEN 'timedOut'
       ELSE status END`;

/** The orchestrator's half of timelines and overviews. It reads what the runner has committed. */
export class Traces implements OrchestratorSource {
  readonly sweepers: Sweeper[];
  readonly #context: OrchestratorContext;
  readonly #watch: OutboxWatch;
  readonly #executions: Rollup;

  constructor(context: OrchestratorContext) {
    const tallied = { series: "executions", table: "executions", outcome: OUTCOME } as const;
    this.#context = context;
    this.#watch = new OutboxWatch(context.outbox, "outbox", context);
    this.#executions = new Rollup(context.db, context, tallied);
    this.sweepers = [this.#executions.sweeper, this.#watch.rollup.sweeper];
    registerGauges(context);
  }

  async resolve(tenant: string, id: string): Promise<Subject | undefined> {
    const { db } = this.#context;
    for (const walk of [executionsOfCorrelation, eventIdsOfCorrelation])
      if ((await db.read<unknown>(walk(id, tenant, 1))).length > 0) return { correlationId: id };
    for (const query of [namedBy(tenant, id), messagesNamed({ tenant, id: toTextColumn(id) })]) {
      const [row] = await db.read<{ correlationId: string }>(query);
      if (row) return { correlationId: fromTextColumn(row.correlationId) };
    }
    const inTrace = await db.read(executionsOfTrace(w3cTraceId(id), tenant, 1));
    return inTrace.length > 0 ? { correlationId: null } : undefined;
  }

  readonly timeline: OrchestratorSource["timeline"] = async (tenant, id, { runIds, limit, ...subject }) => {
    const reader = new TimelineReader(this.#context, this.#watch, tenant, limit);
    await reader.read(id, subject, runIds);
    return reader.sheet;
  };

  async overview(tenant: string, window: Window): Promise<OverviewPart> {
    const { db } = this.#context;
    const warnings: string[] = [];
    const [{ count: waiting, since } = { count: 0, since: null }] = await db.read(workQueueOf({ tenant }));
    const [live] = await db.read(liveWorkers({ tenant }));
    if (waiting >= MOST_COUNTED) warnings.push("More executions wait for a worker than were counted.");
    const longestWaitMs = Math.max(0, window.to - (since ?? window.to));
    const subscriptions = await db.read(subscriptionsOfTenant({ tenant }));
    const paused = subscriptions.filter((row) => row.paused !== 0).map(({ id }) => PARTNER + id);
    return {
      ...(await this.#watch.overview(tenant, window, warnings, paused)),
      executions: await this.#executions.read(tenant, window, warnings),
      workers: { connected: live?.count ?? 0, waiting, longestWaitMs },
      warnings,
    };
  }
}
