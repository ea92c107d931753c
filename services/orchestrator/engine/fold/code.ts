import type { Entry } from "../history.ts";
import { type Code, type State, splitStepId } from "../state.ts";
import { changeControl, copyCode } from "./copies.ts";
import { changeStep } from "./steps.ts";

const UNCLAIMED: Code = {
  holder: null,
  claimed: false,
  seen: 0,
  wakeSeq: 0,
  changes: null,
  losses: 0,
  failures: 0,
  retryAt: null,
};

/** For every entry of an execution that a worker runs, after the entry's other effects. */
export function applyToCode(state: State, entry: Entry): void {
  if (entry.type === "step.declared") state.declarations.set(entry.stepId, entry.data);
  const code = state.control.code ?? UNCLAIMED;
  if (entry.type === "execution.failed" && entry.data.error.stepId !== undefined) {
    for (const id of uncaught(code, entry.data.error.stepId))
      if (state.steps.get(id)?.status === "failed") changeStep(state, id, { handled: false });
  }
  const change = changeOf(code, entry);
  if (change) changeControl(state, { code: Object.assign(copyCode(code), change) });
}

/**
 * The steps whose failures a retry must not replay: the one that the function threw, and those that ran
 * beside it and ended later. If it has begun a step since, it may have acted on those, so they stay.
 */
function uncaught({ changes }: Code, thrown: string): string[] {
  const later = new Set<string>();
  let change = changes;
  for (; change && change.stepId !== thrown; change = change.earlier) later.add(change.stepId);
  const begunSince = new Set(later);
  for (; change && begunSince.size > 0; change = change.earlier) begunSince.delete(change.stepId);
  return begunSince.size > 0 ? [thrown] : [thrown, ...later];
}

function changeOf(code: Code, entry: Entry): Partial<Code> | undefined {
  const { seq } = entry;
  switch (entry.type) {
    case "execution.started":
    case "execution.paused":
      return { wakeSeq: seq };
    case "execution.resumed":
    case "execution.retried":
      return { wakeSeq: seq, losses: 0, ...(entry.type === "execution.retried" ? { failures: 0 } : {}) };
    case "execution.completed":
    case "execution.failed":
    case "execution.cancelled":
      return { holder: null, retryAt: null };
    case "worker.claimed":
      return { holder: { fence: seq, ...entry.data }, claimed: true };
    case "worker.released":
      return { holder: null, seen: entry.data.seen, losses: 0 };
    case "worker.lost":
      return { holder: null, seen: 0, losses: code.losses + 1 };
    case "function.retrying":
      return { holder: null, losses: 0, failures: code.failures + 1, retryAt: Date.parse(entry.data.wakeAt) };
    case "function.ready":
      return { wakeSeq: seq, retryAt: null };
    case "step.started":
    case "step.paused":
    case "step.retrying":
    case "step.ready":
    case "step.completed":
    case "step.failed":
    case "step.skipped": {
      const { type, stepId } = entry;
      if (splitStepId(stepId)[0] !== "") return undefined;
      const wakes = type !== "step.started" && type !== "step.paused" && type !== "step.retrying";
      return {
        changes: { stepId, seq, earlier: code.changes },
        wakeSeq: wakes ? seq : code.wakeSeq,
        losses: type === "step.completed" ? 0 : code.losses,
      };
    }
    default:
      return undefined;
  }
}
