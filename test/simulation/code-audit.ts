import { isDeepStrictEqual } from "node:util";
import { sql } from "@waybill/runtime";
import { wantsWorker } from "../../services/orchestrator/engine/code/claims.ts";
import { foldHistory } from "../../services/orchestrator/engine/fold/fold.ts";
import { ENDINGS } from "../../services/orchestrator/engine/history.ts";
import { readHistory } from "../../services/orchestrator/store/history.ts";

const ENDS_CLAIM = new Set([...ENDINGS, "worker.released", "worker.lost", "function.retrying"]);

const openExecutions = sql(`
  SELECT e.id, e.seq, w.execution_id AS listed, w.worker_id, w.fence
  FROM executions e LEFT JOIN work w ON w.execution_id = e.id
  WHERE e.ended_at IS NULL OR w.execution_id IS NOT NULL`);

/** Returns a check, for any moment, that `work` has a row for what is held or wants a worker, and no other. */
export function workAudit({ stores: { orchestrator: db }, witness }) {
  const checked = new Map();
  return async () => {
    for (const { id, seq, listed, workerId, fence } of await db.read(openExecutions({}))) {
      if (checked.get(id) === seq) continue;
      checked.set(id, seq);
      const state = foldHistory(await readHistory(db, id, 0, seq));
      const holder = state.control.code?.holder;
      const wanted = holder ? [holder.workerId, holder.fence] : wantsWorker(state) ? [null, 0] : null;
      const stored = listed && [workerId, fence];
      if (!isDeepStrictEqual(stored, wanted))
        witness.violation(`work has ${JSON.stringify(stored)} for ${id}, not ${JSON.stringify(wanted)}`);
    }
  };
}

/** What is impossible about one execution's history, given what the workers sent and did. */
export function codeFaults(id, history, { checkpoints, received, leaving, runs }) {
  const faults = [];
  const own = runs.filter(({ executionId }) => executionId === id);
  /** An execution that fails and is retried passes on with no lease to wait for, maybe before its worker hears. */
  const overtaken = new Set();
  let [holder, ender] = [null, null];

  for (const { seq, type, actor, stepId, data } of history) {
    const sent = checkpoints.get(actor)?.find(({ executionId }) => executionId === id);
    // The write that ends a claim goes on to end the attempts that were under way.
    const follows = !holder && ender === actor && data.error?.code === "INTERRUPTED";
    if (sent && sent.fence !== holder?.fence && !follows)
      faults.push(`${type} at ${seq} was written with the stale fence ${sent.fence}`);
    if (type === "worker.claimed") {
      if (holder) faults.push(`it was claimed at ${seq} while ${holder.workerId} held it`);
      holder = { workerId: data.workerId, fence: seq };
    }
    const takenBack = type === "worker.lost" && actor !== "timer" && !leaving.has(data.workerId);
    if (takenBack && received.has(`${id} ${holder.fence}`))
      faults.push(`it was taken at ${seq} from a worker that had it, and a lease`);
    if (type === "execution.failed" && holder) overtaken.add(holder.workerId);
    if (ENDS_CLAIM.has(type)) [holder, ender] = [null, actor];
    if (type === "execution.paused" && /no longer matches/.test(data.reason)) faults.push(data.reason);
    if (type !== "step.completed") continue;
    for (const run of own) {
      if (run.stepId === stepId && run.seq >= seq && !overtaken.has(run.workerId))
        faults.push(`${run.workerId} ran ${stepId} after its outcome was stored`);
    }
  }
  const single = own.filter(({ atMostOnce }) => atMostOnce).map((run) => `${run.stepId} ${run.attempt}`);
  if (new Set(single).size < single.length) faults.push("an at-most-once attempt ran twice");
  return faults;
}
