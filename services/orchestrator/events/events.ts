import {
  type EventEnvelope,
  expectShape,
  formatTime,
  type Json,
  type Page,
  parseEvent,
  reportOf,
  type SizeLimits,
  stringifyJson,
  traceparentOf,
  w3cTraceId,
  withEnvelope,
} from "@waybill/protocol";
import {
  type Caller,
  type Counter,
  counter,
  EventCopy,
  fromJsonColumn,
  mapPage,
  type Prune,
  readPage,
  requireScope,
  requireTenant,
  resultLimits,
  SpanKind,
  startSpan,
  tenantOf,
  toTextColumn,
} from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { executionIdOf } from "../engine/command-id.ts";
import type { Runner } from "../executions/runner.ts";
import type { Sequencer } from "../feed/sequencer.ts";
import {
  type EventRow,
  eventById,
  eventListing,
  eventsOfRun,
  insertEvent,
  pruneEvents,
  replaceCopy,
} from "../store/events.ts";
import { executionListing } from "../store/executions.ts";
import { waitsForRun } from "../store/waits.ts";
import type { EventTriggers } from "../triggers/event-triggers.ts";
import { EventBatch, EventsQuery, type Receipt, type ReceivedEvent } from "./shapes.ts";

interface Stored {
  event: EventEnvelope;
  receivedAt: number;
}

/** The events that executors send. Each is stored once, whether or not a step is waiting for it. */
export class Events {
  readonly #context: OrchestratorContext;
  readonly #runner: Runner;
  readonly #triggers: EventTriggers;
  readonly #sequencer: Sequencer;
  readonly #received: Counter;

  constructor(context: OrchestratorContext, runner: Runner, triggers: EventTriggers, sequencer: Sequencer) {
    this.#context = context;
    this.#runner = runner;
    this.#triggers = triggers;
    this.#sequencer = sequencer;
    const help = "Events received, by whether their id had come before.";
    this.#received = counter(context.metrics, "waybill_events_received_total", help, ["duplicate"]);
  }

  /** An event carries a result, so it may be somewhat larger than one. */
  get limits(): SizeLimits {
    return withEnvelope(resultLimits(this.#context.settings));
  }

  async receive(caller: Caller, message: Json | EventCopy, traceparent?: string): Promise<Receipt> {
    requireScope(caller, "events:write");
    const isCopy = message instanceof EventCopy;
    const event = parseEvent(isCopy ? message.envelope : message);
    requireTenant(caller, event.tenant);
    return this.#take(event, isCopy, traceparent);
  }

  /** One event that is malformed, or is not the caller's, refuses the batch before any is stored. */
  async receiveBatch(caller: Caller, body: Json): Promise<Receipt[]> {
    requireScope(caller, "events:write");
    const { events } = expectShape(EventBatch, body, "INVALID_ENVELOPE");
    for (const { event } of events) requireTenant(caller, event.tenant);
    return Promise.all(
      events.map(({ event, copy = false, traceparent }) => this.#take(event, copy, traceparent)),
    );
  }

  async #take(event: EventEnvelope, isCopy: boolean, traceparent: string | undefined): Promise<Receipt> {
    const attributes = { "waybill.tenant": event.tenant, "waybill.event.id": event.id };
    const parent = traceparentOf(event.traceId, traceparent);
    const span = startSpan("receive event", parent, SpanKind.CONSUMER, attributes);
    try {
      const first = await this.#store(event, isCopy ? "copy" : "event", span.traceparent ?? parent);
      // Also for a duplicate, in case a crash fell between storing and applying. The engine ignores a repeat.
      await this.#apply(first);
      this.#received.inc({ duplicate: String(first.event !== event) });
      return { id: event.id, duplicate: first.event !== event };
    } finally {
      span.end();
    }
  }

  /** Call once a step is known to wait for this run: its event may have come before the 202 that named it. */
  async applyEarlyEvents(tenant: string, runId: string): Promise<void> {
    const rows = await this.#context.db.read(eventsOfRun({ tenant, runId: toTextColumn(runId) }));
    for (const row of rows) await this.#apply(toStored(row));
  }

  async list(caller: Caller, query: Json): Promise<Page<ReceivedEvent>> {
    requireScope(caller, "events:read");
    const { runId, correlationId, ...page } = expectShape(EventsQuery, query, "INVALID_REQUEST");
    const filters = { tenant: tenantOf(caller), run_id: runId, correlation_id: correlationId };
    return mapPage(await readPage<EventRow>(this.#context.db, eventListing, filters, page), (row) => ({
      ...fromJsonColumn<EventEnvelope>(row.envelope),
      receivedAt: formatTime(row.receivedAt),
    }));
  }

  readonly prune: Prune = async (cutoff, limit) =>
    (await this.#context.db.change(pruneEvents({ cutoff, limit }))).length;

  /** The event that holds this id: the given one, unless another came first. */
  async #store(event: EventEnvelope, arrival: "event" | "copy", traceparent: string): Promise<Stored> {
    const { db, clock, newId } = this.#context;
    const { tenant, type } = event;
    const key = { tenant, eventId: toTextColumn(event.id) };
    const receipt = newId();
    const receivedAt = clock.now();
    const envelope = stringifyJson(event);
    const guard = insertEvent({
      receipt,
      receivedAt,
      arrival,
      envelope,
      runId: toTextColumn(event.runId),
      correlationId: toTextColumn(event.correlationId),
      ...key,
    });
    // No step of ours waits for the outcome of someone else's command, though a partner may.
    const commandId = reportOf(event)?.commandId;
    const unhurried =
      commandId !== undefined && !executionIdOf(commandId) && !this.#sequencer.isAwaited(tenant);
    const fed = this.#sequencer.add({ receipt, tenant, type, traceparent, characters: envelope.length });
    const firings = arrival === "copy" ? [] : await this.#triggers.firing(tenant, [event]);
    if (await db.commit({ guard, queries: [fed, ...firings], unhurried })) return { event, receivedAt };

    const [row] = await db.read(eventById(key));
    if (!row) return this.#store(event, arrival, traceparent);
    // The outside endpoint may be this orchestrator, and then the copy can overtake the event.
    if (row.arrival === "copy" && arrival === "event")
      await db.commit({ guard: replaceCopy(row), queries: firings });
    return toStored(row);
  }

  async #apply(stored: Stored): Promise<void> {
    const { event } = stored;
    const report = reportOf(event);
    if (!report) return;
    const provenance = { eventId: event.id, ...(event.runId ? { runId: event.runId } : {}) };
    const commandId = report.commandId ?? (await this.#commandBehind(stored));
    const executionId = commandId && executionIdOf(commandId);
    if (!commandId || !executionId) return;
    const input = {
      type: "outcome",
      commandId,
      outcome: report.outcome,
      provenance,
      actor: "executor",
    } as const;
    await this.#runner.submit(executionId, input, event.tenant);
  }

  /** Without `data.commandId`, an event names its command by the run, or by `correlationId`. */
  async #commandBehind(stored: Stored): Promise<string | undefined> {
    const { correlationId, tenant } = stored.event;
    const awaited = await this.#commandAwaiting(stored);
    if (awaited || !correlationId || !executionIdOf(correlationId)) return awaited;
    // An action may start an execution under its own command's id, and that one's events mirror it.
    return (await this.#anyExecution({ tenant, correlation_id: correlationId })) ? undefined : correlationId;
  }

  /** A run id is unique only within one executor. In doubt the answer is nothing, and re-asking settles it. */
  async #commandAwaiting({ event, receivedAt }: Stored): Promise<string | undefined> {
    const { runId, tenant } = event;
    if (!runId) return undefined;
    const traceId = w3cTraceId(event.traceId);
    const rows = await this.#context.db.read(waitsForRun({ tenant, runId: toTextColumn(runId) }));
    const awaiting = rows.filter(({ sentAt }) => sentAt <= receivedAt);
    const inTrace = awaiting.filter((candidate) => candidate.traceId === traceId);
    const [only, ...others] = inTrace.length > 0 ? inTrace : awaiting;
    if (!only || others.length > 0) return undefined;
    // An executor that does not mirror the trace is forgiven, unless it names another execution's.
    if (inTrace.length === 0 && (await this.#anyExecution({ tenant, trace_id: traceId }))) return undefined;
    return only.commandId;
  }

  async #anyExecution(filters: Record<string, string>): Promise<boolean> {
    return (await readPage(this.#context.db, executionListing, filters, { limit: 1 })).items.length > 0;
  }
}

function toStored({ envelope, receivedAt }: EventRow): Stored {
  return { event: fromJsonColumn<EventEnvelope>(envelope), receivedAt };
}
