import { gauge } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { countHeldWork, liveWorkers, wholeWorkQueue } from "../store/traces.ts";
import { nextWake } from "../store/waits.ts";

/** Read from the store at each scrape, so every replica reports the same. */
export function registerGauges({ db, clock, metrics }: OrchestratorContext): void {
  const secondsSince = (time: number | null | undefined): number =>
    Math.max(0, clock.now() - (time ?? Infinity)) / 1000;
  const workers = async () => (await db.read(liveWorkers({ tenant: null })))[0];
  const queue = async () => (await db.read(wholeWorkQueue({})))[0];

  gauge(metrics, "waybill_workers", "Workers that are connected.", async () => (await workers())?.count ?? 0);
  gauge(
    metrics,
    "waybill_worker_slots",
    "Executions that the workers can hold at once.",
    async () => (await workers())?.slots ?? 0,
  );
  gauge(
    metrics,
    "waybill_work_held",
    "Executions that a worker holds.",
    async () => (await db.read(countHeldWork({})))[0]?.count ?? 0,
  );
  gauge(
    metrics,
    "waybill_work_waiting",
    "Executions that wait for a worker.",
    async () => (await queue())?.count ?? 0,
  );
  gauge(metrics, "waybill_work_wait_seconds", "The longest that one has waited for a worker.", async () =>
    secondsSince((await queue())?.since),
  );
  gauge(metrics, "waybill_timer_lag_seconds", "How overdue the most overdue timer is.", async () =>
    secondsSince((await db.read(nextWake({})))[0]?.wakeAt),
  );
}
