import {
  type Assignment,
  formatTime,
  type Holding,
  type StepNews,
  signatureOf,
  type Update,
} from "@waybill/protocol";
import { isHeldAt } from "../engine/code/claims.ts";
import { declarationOf } from "../engine/code/steps.ts";
import { isReady, type State, type Step } from "../engine/state.ts";

/** What a worker has yet to hear. It costs as much as there is to tell, however long the history is. */
export function updateOf(state: State | undefined, holding: Holding, maxAttempts: number): Update {
  const { executionId, fence, seen } = holding;
  if (!state || !isHeldAt(state, fence)) {
    const error = state?.execution.error;
    return {
      executionId,
      fence,
      seq: seen,
      status: "over",
      attemptsLeft: 0,
      steps: [],
      ...(error && { error }),
    };
  }
  const { execution, control } = state;
  const steps = new Map<string, StepNews>();
  for (let change = control.code?.changes; change && change.seq > seen; change = change.earlier) {
    const step = steps.has(change.stepId) ? undefined : state.steps.get(change.stepId);
    if (step) steps.set(step.id, newsOf(state, step, change.seq));
  }
  return {
    executionId,
    fence,
    seq: execution.seq,
    status: control.paused ? "paused" : "held",
    attemptsLeft: maxAttempts - control.attempts,
    steps: [...steps.values()].reverse(),
  };
}

/** Nothing unless this worker holds the execution. */
export function assignmentOf(state: State, workerId: string, maxAttempts: number): Assignment | undefined {
  const { code } = state.control;
  if (code?.holder?.workerId !== workerId) return undefined;
  const { id: executionId, workflow, version, input, tenant, correlationId, traceparent } = state.execution;
  return {
    workflow,
    version,
    input,
    tenant,
    correlationId,
    traceparent,
    attempt: code.failures + 1,
    losses: code.losses,
    ...updateOf(state, { executionId, fence: code.holder.fence, seen: 0 }, maxAttempts),
  };
}

function newsOf(state: State, step: Step, seq: number): StepNews {
  const { id, status, attempts, output, error, wakeAt } = step;
  const signature = signatureOf(declarationOf(state, id));
  if (status === "completed" || status === "skipped")
    return { id, seq, signature, attempts, status: "completed", output };
  if (status === "failed" && error) return { id, seq, signature, attempts, status, error };
  const timer = status === "running" || wakeAt === null ? {} : { wakeAt: formatTime(wakeAt) };
  return { id, seq, signature, attempts, status: isReady(step) ? "ready" : "open", ...timer };
}
