import { type Counter, counter, secondsHistogram } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { ENDINGS, type Entry } from "../engine/history.ts";
import { traceIdOf } from "../store/executions.ts";
import type { Observer } from "./runner.ts";

/** Logs and counts what has been committed. No payload goes into a log. */
export function executionTelemetry({ log, metrics }: OrchestratorContext): Observer {
  const ended = counter(metrics, "waybill_executions_total", "Executions that have ended.", ["status"]);
  const duration = secondsHistogram(
    metrics,
    "waybill_execution_duration_seconds",
    "From the start to the end.",
  );
  const started = counter(
    metrics,
    "waybill_executions_started_total",
    "Executions that have been accepted.",
    [],
  );
  const retries = counter(
    metrics,
    "waybill_step_retries_total",
    "Attempts that failed and will be repeated.",
    [],
  );
  const losses = counter(
    metrics,
    "waybill_work_lost_total",
    "Executions taken from a worker that fell silent.",
    [],
  );
  const counters: Partial<Record<Entry["type"], Counter>> = {
    "execution.started": started,
    "step.retrying": retries,
    "worker.lost": losses,
  };
  // A series that appears with its first failure would show no increase.
  for (const status of ["completed", "failed", "cancelled"]) ended.inc({ status }, 0);

  return ({ execution }, { entries }) => {
    const { id: executionId, tenant, correlationId, workflow, status } = execution;
    const fields = { tenant, traceId: traceIdOf(execution), correlationId, executionId, workflow };
    for (const entry of entries) {
      counters[entry.type]?.inc();
      if (entry.type === "execution.started") log.info(fields, "execution started");
      else if (entry.type === "step.retrying" || entry.type === "step.failed") {
        const { runId, error } = entry.data;
        log.info({ ...fields, stepId: entry.stepId, runId, code: error.code }, entry.type.replace(".", " "));
      } else if (!ENDINGS.has(entry.type)) {
        if (!log.isLevelEnabled("debug")) continue;
        const runId = "runId" in entry.data ? entry.data.runId : undefined;
        log.debug(
          { ...fields, stepId: "stepId" in entry ? entry.stepId : undefined, runId },
          entry.type.replace(".", " "),
        );
      } else {
        const durationMs = entry.time - execution.createdAt;
        ended.inc({ status });
        duration.observe(durationMs / 1000);
        log.info({ status, durationMs, ...fields }, "execution ended");
      }
    }
  };
}
