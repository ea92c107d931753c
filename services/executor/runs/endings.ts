import { correlationIdOf, type Outcome, runEndedEvent, stringifyJson } from "@waybill/protocol";
import {
  type Counter,
  copyOf,
  counter,
  type Histogram,
  type Message,
  type Query,
  secondsHistogram,
  toJsonColumn,
} from "@waybill/runtime";
import type { ExecutorContext } from "../context.ts";
import { ORCHESTRATOR } from "../events/destinations.ts";
import { cancellationOf } from "../events/job-cancellation.ts";
import { toNewRow } from "../store/rows.ts";
import { type EndedRow, endRun, insertEndedRun } from "../store/runs.ts";
import type { Performed } from "./performance.ts";
import { logFields, type Run, statusOf } from "./run.ts";

export interface EndOptions {
  /** Waybill is ending the run over the head of whoever is doing it, so tell an external job to stop. */
  stopJob?: boolean;
  /** End it only if it has had no heartbeat since the one in `run`. */
  ifStillSilent?: boolean;
  /** The run is not in the store yet, and goes there only if its command has no other. */
  unstored?: boolean;
  relatedTrns?: string[] | null;
  emissions?: Performed["emissions"];
}

/** The one way in which a run ends: its outcome and its event commit together, and only one ending wins. */
export class Endings {
  readonly #context: ExecutorContext;
  readonly #copiesEvents: boolean;
  readonly #ended: Counter;
  readonly #duration: Histogram;

  constructor(context: ExecutorContext, copiesEvents: boolean) {
    const { metrics } = context;
    this.#context = context;
    this.#copiesEvents = copiesEvents;
    this.#ended = counter(metrics, "waybill_runs_total", "Runs that have ended.", ["action", "status"]);
    this.#duration = secondsHistogram(metrics, "waybill_run_duration_seconds", "From acceptance to the end.");
  }

  /** The ended run, or nothing if `run` was out of date: it has ended or changed hands since it was read. */
  async end(run: Run, outcome: Outcome, options: EndOptions = {}): Promise<Run | undefined> {
    const { db, clock, newId, log, watchers, catalogue } = this.#context;
    const { runId, command } = run;
    const eventId = newId();
    const endedAt = clock.now();
    const { relatedTrns } = options;
    const event = runEndedEvent({
      eventId,
      runId,
      command,
      outcome,
      startedAt: run.createdAt,
      endedAt,
      relatedTrns,
    });
    const emitted = outcome.status === "succeeded" ? (options.emissions ?? []) : [];
    const events = [event, ...emitted.map((emission) => ({ ...event, ...emission }))].map(
      (each) =>
        ({
          id: each.id,
          kind: "event",
          destination: run.eventDestination,
          body: stringifyJson(each),
        }) as const,
    );
    const copied = this.#copiesEvents && run.eventDestination !== ORCHESTRATOR ? events : [];
    const ended: Run = { ...run, outcome, phase: outcome.status, pollAt: null, eventId, endedAt };

    const row: EndedRow = {
      status: statusOf(ended),
      phase: ended.phase,
      result: outcome.status === "succeeded" ? toJsonColumn(outcome.result) : null,
      error: outcome.status === "succeeded" ? null : toJsonColumn(outcome.error),
      eventId,
      endedAt,
    };
    const heartbeatAt = options.ifStillSilent ? run.heartbeatAt : null;
    const won = await db.commit({
      guard: options.unstored
        ? insertEndedRun(Object.assign(toNewRow(run), row))
        : endRun({ runId, fence: run.fence, heartbeatAt, ...row }),
      queries: [
        ...events.map((each) => this.#owe(run, each)),
        ...copied.map((each) => this.#owe(run, copyOf(each, ORCHESTRATOR))),
        ...(options.stopJob ? this.#cancellation(run) : []),
      ],
    });
    if (!won) return undefined;

    watchers.ended(runId, ended);
    const durationMs = endedAt - run.createdAt;
    this.#ended.inc({ action: catalogue.find(command.target)?.name ?? "unknown", status: outcome.status });
    this.#duration.observe(durationMs / 1000);
    log.info({ status: outcome.status, durationMs, ...logFields(run) }, "run ended");
    return ended;
  }

  #owe(
    { runId, command, traceparent }: Run,
    message: Pick<Message, "id" | "kind" | "destination" | "body">,
  ): Query {
    const correlationId = correlationIdOf(command);
    return this.#context.outbox.enqueue({
      tenant: command.tenant,
      runId,
      correlationId,
      traceparent,
      ...message,
    });
  }

  #cancellation(run: Run): Query[] {
    const message = cancellationOf(this.#context, run);
    return message ? [this.#owe(run, { ...message, id: this.#context.newId(), kind: "cancel" })] : [];
  }
}
