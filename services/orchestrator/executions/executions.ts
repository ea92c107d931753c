import {
  excerpt,
  expectShape,
  formatTime,
  type Json,
  type Page,
  Problem,
  parseTime,
  w3cTraceId,
} from "@waybill/protocol";
import { type Caller, mapPage, type Prune, readPage, requireScope, tenantOf, toPage } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Versions } from "../definitions/versions.ts";
import type { State } from "../engine/state.ts";
import { deleteAudit } from "../store/audit.ts";
import {
  deleteExecution,
  type ExecutionRow,
  executionListing,
  expiredExecutions,
  findExecution,
  toExecution,
} from "../store/executions.ts";
import { deleteHistory, readHistory } from "../store/history.ts";
import { deleteTasks } from "../store/tasks.ts";
import type { Endings } from "./endings.ts";
import { ExecutionsQuery, HistoryQuery, StartRequest } from "./requests.ts";
import type { Runner } from "./runner.ts";
import type { Starts } from "./starts.ts";
import {
  type ExecutionSummary,
  type ExecutionView,
  entryViewOf,
  type HistoryEntry,
  summaryOf,
  viewOf,
} from "./views.ts";

const HISTORY_PAGE = 1000;

export interface StartOptions {
  waitMs?: number;
  traceparent?: string;
}

/** Starting and reading executions. */
export class Executions {
  readonly #context: OrchestratorContext;
  readonly #versions: Versions;
  readonly #runner: Runner;
  readonly #starts: Starts;
  readonly #endings: Endings;

  constructor(
    context: OrchestratorContext,
    versions: Versions,
    runner: Runner,
    starts: Starts,
    endings: Endings,
  ) {
    this.#context = context;
    this.#versions = versions;
    this.#runner = runner;
    this.#starts = starts;
    this.#endings = endings;
  }

  async start(
    caller: Caller,
    workflow: string,
    body: Json,
    { waitMs = 0, traceparent }: StartOptions = {},
  ): Promise<{ execution: ExecutionView; replayed: boolean }> {
    requireScope(caller, "executions:write");
    const { idempotencyKey, correlationId, ...asked } = expectShape(StartRequest, body, "INVALID_REQUEST");
    const [startAt, deadline] = [asked.startAt, asked.deadline].map(
      (time) => formatTime(parseTime(time ?? "") ?? null) ?? undefined,
    );
    if (startAt && deadline && deadline <= startAt) {
      throw Problem.ofFields("INVALID_REQUEST", [
        { path: "/deadline", message: "must be later than startAt" },
      ]);
    }
    const [input, version] = [asked.input ?? {}, asked.version?.toString()];
    const started = await this.#starts.start({
      tenant: tenantOf(caller),
      actor: caller.name,
      workflow,
      version,
      input,
      metadata: asked.metadata,
      essence: [input, version ?? null],
      idempotencyKey,
      correlationId,
      traceparent,
      startAt,
      deadline,
    });
    return {
      execution: await this.view(await this.#endings.after(started, waitMs)),
      replayed: started.replayed,
    };
  }

  async get(caller: Caller, id: string, waitMs = 0): Promise<ExecutionView> {
    requireScope(caller, "executions:read");
    const state = await this.#endings.read(id, tenantOf(caller), waitMs);
    if (!state) throw noSuchExecution(id);
    return this.view(state);
  }

  async list(caller: Caller, query: Json): Promise<Page<ExecutionSummary>> {
    requireScope(caller, "executions:read");
    const { workflow, status, correlationId, traceId, parent, ...page } = expectShape(
      ExecutionsQuery,
      query,
      "INVALID_REQUEST",
    );
    const ids = {
      correlation_id: correlationId,
      trace_id: traceId && w3cTraceId(traceId),
      parent_id: parent,
    };
    const filters = { tenant: tenantOf(caller), workflow, status, ...ids };
    const rows = await readPage<ExecutionRow>(this.#context.db, executionListing, filters, page);
    return mapPage(rows, (row) => summaryOf(toExecution(row)));
  }

  async history(caller: Caller, id: string, query: Json): Promise<Page<HistoryEntry>> {
    requireScope(caller, "executions:read");
    const { db } = this.#context;
    const { limit = HISTORY_PAGE, cursor = "0" } = expectShape(HistoryQuery, query, "INVALID_REQUEST");
    if ((await findExecution(db, id))?.tenant !== tenantOf(caller)) throw noSuchExecution(id);
    const entries = await readHistory(db, id, Number(cursor), limit + 1);
    return toPage(entries.map(entryViewOf), limit, ({ seq }) => String(seq));
  }

  async view(state: State): Promise<ExecutionView> {
    const { program } = await this.#versions.compiled(state.execution);
    return viewOf(program(state.control.added), state);
  }

  readonly prune: Prune = async (cutoff, limit) => {
    const { db } = this.#context;
    const expired = await db.read(expiredExecutions({ cutoff, limit }));
    await Promise.all(
      expired.map(async ({ id }) => {
        await db.commit({
          guard: deleteExecution({ id, cutoff }),
          queries: [deleteHistory({ id }), deleteTasks({ id }), deleteAudit({ id })],
        });
        this.#runner.forget(id);
      }),
    );
    return expired.length;
  };
}

export function noSuchExecution(id: string): Problem {
  return new Problem("NOT_FOUND", `There is no execution "${excerpt(id)}".`);
}
