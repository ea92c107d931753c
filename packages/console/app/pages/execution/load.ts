import type { Execution, HistoryEntry, Task } from "@waybill/client/generated";
import { api } from "../../lib/api.ts";
import { can } from "../../lib/session.ts";

export type Step = Execution["steps"][number];

export interface History {
  entries: HistoryEntry[];
  /** Where the last page began, and how many entries came before it. Those never change. */
  settled: { cursor: string | undefined; length: number };
  isCut: boolean;
}

export interface Seen {
  execution: Execution;
  svg: string;
  history: History;
  tasks: Task[];
}

const PAGE_SIZE = 1000;
const MOST_ENTRIES = 10_000;

/** A hint is about any of the tenant's executions, so the rest is read only if this one has moved. */
export async function loadExecution(id: string, before: Seen | undefined): Promise<Seen> {
  const execution = await api.getExecution({ id });
  if (before && progressOf(before.execution) === progressOf(execution)) return before;
  const asks = can("tasks:read") && execution.steps.some(({ taskId, endedAt }) => taskId && !endedAt);
  const [svg, history, tasks] = await Promise.all([
    api.getExecutionDiagram({ id, query: { format: "svg" } }).then((response) => response.text()),
    readOn(id, before?.history),
    asks ? api.listTasks({ query: { execution: id, status: "pending" } }).then(({ items }) => items) : [],
  ]);
  return { execution, svg, history, tasks };
}

/** Only an execution of a function begins with the level that its worker must have. */
export function isCode({ entries }: History): boolean {
  return entries[0]?.data.level !== undefined;
}

function progressOf({ updatedAt, status, waitingForWorker, worker, steps }: Execution): string {
  return [
    updatedAt,
    status,
    waitingForWorker,
    worker?.id,
    steps.map((step) => step.status + step.attempts),
  ].join();
}

async function readOn(id: string, before: History | undefined): Promise<History> {
  if (before?.isCut) return before;
  let settled = before?.settled ?? { cursor: undefined, length: 0 };
  const entries = before?.entries.slice(0, settled.length) ?? [];
  for (;;) {
    const query = { limit: PAGE_SIZE, cursor: settled.cursor };
    const { items, nextCursor } = await api.getExecutionHistory({ id, query });
    entries.push(...items);
    if (!nextCursor || entries.length >= MOST_ENTRIES)
      return { entries, settled, isCut: nextCursor !== null };
    settled = { cursor: nextCursor, length: entries.length };
  }
}
