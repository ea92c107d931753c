import { excerpt, expectShape, type Json, type Page, Problem, w3cTraceId } from "@waybill/protocol";
import {
  type Caller,
  mapPage,
  type Prune,
  readPage,
  requireScope,
  tenantOf,
  toPage,
  toTextColumn,
  Watchers,
} from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Workflows } from "../definitions/workflows.ts";
import { hasEnded, type State } from "../engine/state.ts";
import {
  deleteExecution,
  type ExecutionRow,
  executionById,
  executionListing,
  expiredExecutions,
  toExecution,
} from "../store/executions.ts";
import { deleteHistory, readHistory } from "../store/history.ts";
import { loadState } from "../store/state.ts";
import { deleteSteps } from "../store/steps.ts";
import { CancelRequest, ExecutionsQuery, HistoryQuery } from "./requests.ts";
import type { Runner } from "./runner.ts";
import { Starts } from "./starts.ts";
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

/** What callers can do with executions. */
export class Executions {
  readonly #context: OrchestratorContext;
  readonly #workflows: Workflows;
  readonly #runner: Runner;
  readonly #starts: Starts;
  readonly #watchers: Watchers<State>;

  constructor(context: OrchestratorContext, workflows: Workflows, runner: Runner) {
    const { db, clock } = context;
    this.#context = context;
    this.#workflows = workflows;
    this.#runner = runner;
    this.#starts = new Starts(context, workflows, runner);
    this.#watchers = new Watchers(db, clock, "execution", async (id) => {
      const [row] = await db.read(executionById({ id }));
      return row && hasEnded(row) ? (await loadState(db, id))?.state : undefined;
    });
    runner.observe((state, { entries }) => {
      if (entries.length > 0 && hasEnded(state.execution)) this.#watchers.ended(state.execution.id, state);
    });
  }

  async start(
    caller: Caller,
    workflow: string,
    body: Json,
    { waitMs = 0, traceparent }: StartOptions = {},
  ): Promise<{ execution: ExecutionView; replayed: boolean }> {
    const { state, replayed } = await this.#starts.start(caller, workflow, body, traceparent);
    return { execution: await this.#viewAfter(state, waitMs, replayed ? "unknown" : "running"), replayed };
  }

  async get(caller: Caller, id: string, waitMs = 0): Promise<ExecutionView> {
    requireScope(caller, "executions:read");
    const state = (await loadState(this.#context.db, id))?.state;
    if (state?.execution.tenant !== tenantOf(caller)) throw notFound(id);
    return this.#viewAfter(state, waitMs, "unknown");
  }

  async list(caller: Caller, query: Json): Promise<Page<ExecutionSummary>> {
    requireScope(caller, "executions:read");
    const { workflow, status, correlationId, traceId, ...page } = expectShape(
      ExecutionsQuery,
      query,
      "INVALID_REQUEST",
    );
    const ids = { correlation_id: correlationId, trace_id: traceId && w3cTraceId(traceId) };
    const filters = { tenant: tenantOf(caller), workflow, status, ...ids };
    const rows = await readPage<ExecutionRow>(this.#context.db, executionListing, filters, page);
    return mapPage(rows, (row) => summaryOf(toExecution(row)));
  }

  async history(caller: Caller, id: string, query: Json): Promise<Page<HistoryEntry>> {
    requireScope(caller, "executions:read");
    const { db } = this.#context;
    const { limit = HISTORY_PAGE, cursor = "0" } = expectShape(HistoryQuery, query, "INVALID_REQUEST");
    const [row] = await db.read(executionById({ id: toTextColumn(id) }));
    if (row?.tenant !== tenantOf(caller)) throw notFound(id);
    const entries = await readHistory(db, id, Number(cursor), limit + 1);
    return toPage(entries.map(entryViewOf), limit, ({ seq }) => String(seq));
  }

  async cancel(caller: Caller, id: string, body: Json): Promise<ExecutionView> {
    requireScope(caller, "executions:write");
    const reason =
      expectShape(CancelRequest, body, "INVALID_REQUEST").reason || `Cancelled by ${caller.name}`;
    const state = await this.#runner.submit(
      id,
      { type: "cancel", reason, actor: caller.name },
      tenantOf(caller),
    );
    if (!state) throw notFound(id);
    const { status } = state.execution;
    if (status === "cancelled") return this.#view(state);
    throw new Problem("EXECUTION_ENDED", `The execution has already ${status}.`, { executionStatus: status });
  }

  readonly prune: Prune = async (cutoff, limit) => {
    const { db } = this.#context;
    const expired = await db.read(expiredExecutions({ cutoff, limit }));
    await Promise.all(
      expired.map(async ({ id }) => {
        await db.commit({
          guard: deleteExecution({ id, cutoff }),
          queries: [deleteSteps({ id }), deleteHistory({ id })],
        });
        this.#runner.forget(id);
      }),
    );
    return expired.length;
  };

  refuseStarts(): Promise<void> {
    return this.#starts.close();
  }

  /** Answers everyone who is waiting with the execution as it stands. */
  endWaits(): void {
    this.#watchers.close();
  }

  async #viewAfter(state: State, waitMs: number, known: "running" | "unknown"): Promise<ExecutionView> {
    const { id } = state.execution;
    if (waitMs === 0 || hasEnded(state.execution)) return this.#view(state);
    const ended = await this.#watchers.wait(id, waitMs, known);
    return this.#view(ended ?? (await loadState(this.#context.db, id))?.state ?? state);
  }

  async #view(state: State): Promise<ExecutionView> {
    const { tenant, workflow: name, revision } = state.execution;
    return viewOf((await this.#workflows.compiled({ tenant, name, revision })).graph, state);
  }
}

function notFound(id: string): Problem {
  return new Problem("NOT_FOUND", `There is no execution "${excerpt(id)}".`);
}
