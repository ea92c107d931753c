import { type CommandEnvelope, isJsonObject, type Json, w3cTraceId } from "@waybill/protocol";
import {
  addDelivery,
  commandDraft,
  type Draft,
  eventDraft,
  fromJsonColumn,
  fromTextColumn,
  itemId,
  type OutboxWatch,
  readDelivery,
  Sheet,
  type Subject,
  toTextColumn,
} from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Entry } from "../engine/history.ts";
import type { Execution } from "../engine/state.ts";
import { isAnnounced, ownEventOf } from "../events/outgoing.ts";
import { eventById } from "../store/events.ts";
import { findExecution, traceIdOf } from "../store/executions.ts";
import { historyRows, toEntry } from "../store/history.ts";
import {
  eventIdsOfCorrelation,
  eventIdsOfRun,
  executionsNamed,
  executionsOfCorrelation,
  executionsOfTrace,
} from "../store/traces.ts";
import { HistoryItems } from "./history-items.ts";

/** Few, because each entry may hold a payload of megabytes. */
const HISTORY_PAGE = 32;
/** The share of a timeline that executions may take, leaving the rest for what is in them. */
const EXECUTIONS_SHARE = 1 / 4;

/** The id of a command, a task or one of the orchestrator's own events begins with its execution's. */
export function namedBy(tenant: string, id: string): ReturnType<typeof executionsNamed> {
  const text = toTextColumn(id);
  return executionsNamed({ tenant, id: text, executionId: /^[0-9a-f-]{36}(?=\.)/.exec(id)?.[0] ?? text });
}

/** Gathers the orchestrator's half of one timeline. */
export class TimelineReader {
  readonly sheet: Sheet;
  readonly #context: OrchestratorContext;
  readonly #watch: OutboxWatch;
  readonly #tenant: string;
  readonly #limit: number;
  readonly #executions = new Map<string, Execution>();
  readonly #announced: { execution: Execution; entry: Entry }[] = [];

  constructor(context: OrchestratorContext, watch: OutboxWatch, tenant: string, limit: number) {
    this.sheet = new Sheet("orchestrator", limit);
    this.#context = context;
    this.#watch = watch;
    this.#tenant = tenant;
    this.#limit = limit;
  }

  /** What the id names comes first, so that it is there however large its correlation is. */
  async read(id: string, { correlationId }: Subject, runIds: string[]): Promise<void> {
    const { db } = this.#context;
    const { sheet } = this;
    const tenant = this.#tenant;
    const most = Math.ceil(this.#limit * EXECUTIONS_SHARE);
    const named = await db.read(namedBy(tenant, id));
    const others = await db.read(
      correlationId === null
        ? executionsOfTrace(w3cTraceId(id), tenant, most + 1)
        : executionsOfCorrelation(correlationId, tenant, most + 1),
    );
    sheet.truncated ||= others.length > most;
    const executionIds = new Set([...named, ...others.slice(0, most)].map((row) => row.id));
    for (const each of sheet.whileRoom(executionIds)) this.#addExecution(await findExecution(db, each));
    await this.#addEvent(id);
    await this.#addMessage(id);
    for (const each of sheet.whileRoom(executionIds)) await this.#addHistory(each);

    if (correlationId !== null && correlationId !== id) await this.#addEvent(correlationId);
    if (correlationId !== null) await this.#addMessages("correlation_id", correlationId);
    else
      for (const each of sheet.whileRoom([...executionIds, ...runIds]))
        await this.#addMessages("run_id", each);
    // Last, because one that a delivery has brought is whole, and the first draft stands.
    for (const { execution, entry } of this.#announced) this.#addOwnEvent(execution, entry);
  }

  #addExecution(execution: Execution | undefined): void {
    if (!execution) return;
    const { id: executionId, workflow, version, status, input, output, error, origin, parent } = execution;
    const { correlationId, trigger, createdAt, endedAt } = execution;
    const commandId = origin?.command.id;
    this.#executions.set(executionId, execution);
    const data = {
      version,
      correlationId,
      traceId: traceIdOf(execution),
      trigger,
      input,
      output,
      error,
    } as Json;
    this.sheet.charge(JSON.stringify([input, output]));
    // A parent's command comes with its history. An upstream's is known only from here.
    if (origin && !parent) this.sheet.add(commandDraft(origin.command, createdAt, null));
    const above = parent ? itemId("execution", parent.executionId) : null;
    const cause = trigger?.type === "event" ? itemId("event", trigger.id) : null;
    this.sheet.add({
      kind: "execution",
      key: executionId,
      executionId,
      commandId,
      name: workflow,
      status,
      data,
      parentId: commandId ? itemId("command", commandId) : (above ?? cause),
      from: createdAt,
      to: endedAt,
      error: error as Json,
    });
  }

  async #addHistory(executionId: string): Promise<void> {
    const { sheet } = this;
    const items = new HistoryItems(executionId);
    const execution = this.#executions.get(executionId);
    let whole = false;
    for (let after = 0; !whole && items.size <= sheet.room && sheet.room > 0; after += HISTORY_PAGE) {
      const rows = await historyRows(this.#context.db, executionId, after, HISTORY_PAGE);
      for (const row of rows) {
        sheet.charge(row.data);
        const entry = toEntry(row);
        items.take(entry);
        if (execution && isAnnounced(entry)) this.#announced.push({ execution, entry });
      }
      whole = rows.length < HISTORY_PAGE;
    }
    sheet.truncated ||= !whole;
    const drafts = items.drafts(whole);
    const retried = new Set(drafts.flatMap(({ kind, stepId }) => (kind === "attempt" ? [stepId] : [])));
    for (const draft of drafts) {
      sheet.add(draft);
      if (draft.commandId && (draft.kind === "attempt" || !retried.has(draft.stepId)))
        await this.#addCommand(draft.commandId, draft);
    }
  }

  /** The delivery of an old step may have been pruned while its execution lives on. */
  async #addCommand(commandId: string, { kind, key, name, from, executionId }: Draft): Promise<void> {
    const { sheet } = this;
    sheet.truncated ||= sheet.room <= 0;
    if (sheet.room <= 0) return;
    const parentId = itemId(kind, key);
    const delivery = await readDelivery(sheet, this.#context.outbox, commandId);
    if (!delivery)
      return sheet.add({
        kind: "command",
        key: commandId,
        commandId,
        parentId,
        name,
        status: "issued",
        from,
      });
    sheet.add({ ...commandDraft(delivery.envelope as CommandEnvelope, from, parentId), executionId });
    addDelivery(sheet, delivery, { parentId: itemId("command", commandId), commandId, executionId });
  }

  async #addMessages(column: "correlation_id" | "run_id", value: string): Promise<void> {
    const { sheet } = this;
    const most = this.#limit + 1;
    const walk = column === "run_id" ? eventIdsOfRun : eventIdsOfCorrelation;
    const events = await this.#context.db.read(walk(value, this.#tenant, most));
    for (const { eventId } of sheet.whileRoom(events)) await this.#addEvent(fromTextColumn(eventId));
    const deliveries = await this.#watch.about(column, value, this.#tenant, most);
    sheet.truncated ||= deliveries.length === most;
    const unseen = deliveries.filter(({ id, kind }) => kind !== "admission" && !sheet.has("delivery", id));
    for (const { id } of sheet.whileRoom(unseen)) await this.#addMessage(id);
  }

  async #addEvent(id: string): Promise<void> {
    const [row] = await this.#context.db.read(eventById({ tenant: this.#tenant, eventId: toTextColumn(id) }));
    if (!row) return;
    this.sheet.charge(row.envelope);
    const event = this.#eventDraft(fromJsonColumn(row.envelope), row.receivedAt);
    if (event) this.sheet.add({ ...event, status: "received" });
  }

  /** The feed has no index by execution, which would cost every execution a write. The history says the same. */
  #addOwnEvent(execution: Execution, entry: Entry): void {
    const event = this.#eventDraft(ownEventOf(execution, entry) as Json, entry.time);
    if (!event) return;
    // A task's event holds the task as it then stood, which one entry does not tell.
    this.sheet.add(
      "taskId" in entry.data ? { ...event, envelope: undefined, data: entry.data as Json } : event,
    );
  }

  async #addMessage(id: string): Promise<void> {
    const { sheet } = this;
    const delivery = await readDelivery(sheet, this.#context.outbox, id);
    if (delivery?.tenant !== this.#tenant) return;
    const { kind, runId, envelope } = delivery;
    const executionId = sheet.has("execution", runId) ? runId : undefined;
    const isEvent = isJsonObject(envelope) && "specversion" in envelope;
    const event = isEvent ? this.#eventDraft(envelope, Date.parse(delivery.createdAt)) : undefined;
    if (event) {
      await this.#addEvent(event.key);
      sheet.add(event);
      return addDelivery(sheet, delivery, {
        parentId: itemId("event", event.key),
        eventId: event.key,
        executionId,
      });
    }
    // A cancel request has the id of its command, and a suffix.
    const commandId =
      kind === "command" || kind === "cancel" ? id.replace(/\.cancel(-run)?$/, "") : undefined;
    const parentId = commandId ? itemId("command", commandId) : itemId("run", runId);
    addDelivery(sheet, delivery, { parentId, commandId, executionId });
  }

  /** An event is placed at its own time, if that is not after it got here: the sender's clock may be anything. */
  #eventDraft(envelope: Json, seenAt: number): Draft | undefined {
    const time = isJsonObject(envelope) ? Date.parse(String(envelope.time)) : Number.NaN;
    return eventDraft(envelope, Math.min(time || seenAt, seenAt), (runId) =>
      this.sheet.has("execution", runId) ? "execution" : "run",
    );
  }
}
