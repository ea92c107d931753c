import { DEFAULT_TENANT, type Timeline, w3cTraceId } from "@waybill/protocol";
import {
  type Database,
  type ExecutorSource,
  fromTextColumn,
  gauge,
  OutboxWatch,
  type OverviewPart,
  type Platform,
  Rollup,
  readDelivery,
  Sheet,
  type Sweeper,
  toTextColumn,
  type Window,
} from "@waybill/runtime";
import type { Executor } from "../executor.ts";
import { toRun } from "../store/rows.ts";
import { runById } from "../store/runs.ts";
import {
  countOpenRuns,
  type RunKey,
  runKey,
  runOfDelivery,
  runsOfCommand,
  runsOfCorrelation,
  runsOfTrace,
} from "../store/traces.ts";
import { OpenBreakers } from "./open-breakers.ts";
import { addMessage, addRun } from "./run-items.ts";

const OUTCOME = "CASE status WHEN 'TIMED_OUT' THEN 'timedOut' ELSE lower(status) END";

/** The executor's half of timelines and overviews. */
export class RunTraces implements ExecutorSource {
  readonly name = "this executor";
  readonly sweepers: Sweeper[];
  readonly #db: Database;
  readonly #outbox: Executor["outbox"];
  readonly #watch: OutboxWatch;
  readonly #runs: Rollup;
  readonly #breakers: OpenBreakers;

  constructor({ outbox, breakers }: Executor, platform: Platform) {
    const { db } = outbox;
    this.#db = db;
    this.#outbox = outbox;
    this.#watch = new OutboxWatch(outbox, "orchestrator_outbox", platform);
    this.#runs = new Rollup(db, platform, { series: "runs", table: "orchestrator_runs", outcome: OUTCOME });
    this.#breakers = new OpenBreakers(db, platform, breakers);
    this.sweepers = [this.#runs.sweeper, this.#watch.rollup.sweeper];
    if (db.replicas) this.sweepers.push(this.#breakers.sweeper);
    gauge(platform.metrics, "waybill_runs_open", "Runs that have not ended, on any replica.", async () => {
      const [row] = await db.read(countOpenRuns({}));
      return row?.count ?? 0;
    });
  }

  async timeline(wanted: string | null, id: string, limit: number): Promise<Timeline | undefined> {
    const found =
      (await this.#find(wanted ?? DEFAULT_TENANT, id)) ?? (wanted ? undefined : await this.#find(null, id));
    if (!found) return undefined;
    const { tenant, runId } = found.run;
    const correlationId = found.inTrace ? null : fromTextColumn(found.run.correlationId);
    const others = await this.#db.read(
      correlationId === null
        ? runsOfTrace(w3cTraceId(id), tenant, limit)
        : runsOfCorrelation(correlationId, tenant, limit),
    );
    const sheet = new Sheet("executor", limit);
    // The one that was asked for comes first, so that it is there however many others are.
    for (const each of sheet.whileRoom(new Set([runId, ...others.map((run) => run.runId)])))
      await this.#add(sheet, tenant, each);
    return { tenant, correlationId, items: sheet.items, truncated: sheet.truncated, warnings: [] };
  }

  async overview(tenant: string, window: Window): Promise<OverviewPart> {
    const warnings: string[] = [];
    return {
      ...(await this.#watch.overview(tenant, window, warnings)),
      runs: await this.#runs.read(tenant, window, warnings),
      breakers: await this.#breakers.of(tenant),
      warnings,
    };
  }

  async #find(tenant: string | null, id: string): Promise<{ run: RunKey; inTrace: boolean } | undefined> {
    const text = toTextColumn(id);
    const inTrace = runsOfTrace(w3cTraceId(id), tenant, 1);
    for (const query of [
      runKey({ runId: text }),
      runsOfCorrelation(id, tenant, 1),
      runsOfCommand({ commandId: text }),
      runOfDelivery({ id: text }),
      inTrace,
    ]) {
      const run = (await this.#db.read(query)).find((row) => tenant === null || row.tenant === tenant);
      if (run) return { run, inTrace: query === inTrace };
    }
    return undefined;
  }

  async #add(sheet: Sheet, tenant: string, runId: string): Promise<void> {
    const [row] = await this.#db.read(runById({ runId }));
    if (row) {
      sheet.charge(row.command, row.result, row.error);
      await addRun(sheet, this.#db, toRun(row));
    }
    for (const { id } of sheet.whileRoom(await this.#watch.about("run_id", runId, tenant, sheet.room + 1))) {
      const delivery = await readDelivery(sheet, this.#outbox, id);
      if (delivery) addMessage(sheet, delivery);
    }
  }
}
