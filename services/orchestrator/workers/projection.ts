import type { Query } from "@waybill/runtime";
import { wantsWorker } from "../engine/code/claims.ts";
import type { State } from "../engine/state.ts";
import { deleteWork, putWork } from "../store/work.ts";

/** Keeps the execution's row in `work`. A holder's own checkpoints leave it alone, so they cost no write here. */
export function workQueries(before: State, state: State, unprompted: boolean): Query[] {
  const { id: executionId, tenant, workflow, level, seq, updatedAt: since } = state.execution;
  if (level === undefined) return [];
  const [was, is] = [placeOf(before), placeOf(state)];
  if (is === undefined) return was === undefined ? [] : [deleteWork({ executionId })];
  if (is === was && (is === 0 || !unprompted)) return [];
  const { workerId = null, fence = 0 } = state.control.code?.holder ?? {};
  return [putWork({ executionId, tenant, workflow, level, workerId, fence, newsSeq: seq, since })];
}

/** The holder's fence, or 0 in the queue. */
function placeOf(state: State): number | undefined {
  return state.control.code?.holder?.fence ?? (wantsWorker(state) ? 0 : undefined);
}
