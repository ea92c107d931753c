import { isJsonObject } from "@waybill/protocol";
import type { StepFact } from "../history.ts";
import { enclosing, isSideBranch, LINK } from "../links.ts";
import { isOpen, type State, type Step, splitStepId } from "../state.ts";

const PENDING: Step = {
  id: "",
  status: "pending",
  phase: "work",
  attempts: 0,
  visit: 1,
  failures: 0,
  redeliveries: 0,
  input: null,
  secrets: undefined,
  output: null,
  supplied: undefined,
  error: null,
  handled: false,
  held: null,
  marked: false,
  container: false,
  undecided: false,
  branches: 0,
  firstBranch: 0,
  openBranches: 0,
  notices: [],
  startedAt: null,
  endedAt: null,
  wakeAt: null,
  attemptAt: null,
  commandId: null,
  child: null,
  runId: null,
  deadlineAt: null,
  until: null,
  reasks: 0,
  lastChance: false,
  signal: null,
  taskId: null,
};

export function pendingStep(id: string): Step {
  return { ...PENDING, id };
}

export function toMs(time: string | undefined): number | null {
  return time === undefined ? null : Date.parse(time);
}

export function applyToStep(state: State, fact: StepFact, time: number): void {
  const { stepId } = fact;
  const before = state.steps.get(stepId) ?? pendingStep(stepId);
  changeStep(state, stepId, changeOf(before, fact, time));

  if (fact.type === "step.started" || fact.type === "step.skipped") linkAsLatest(state, stepId);
  if (fact.type === "step.started" && fact.data.commandId)
    state.links.set(LINK.command(fact.data.commandId), stepId);
  if (fact.type === "step.compensable") {
    const { input, secrets } = fact.data;
    const payload = input === undefined ? undefined : { input, secrets };
    const compensations = { stepId, payload, below: state.control.compensations };
    state.control = { ...state.control, compensations };
  }
  if (fact.type === "step.completed") {
    const { output } = fact.data;
    // A notification ends at no set point among the steps, so its result must not replace theirs.
    const branch = state.branches.get(splitStepId(stepId)[0]);
    if (isJsonObject(output) && !(branch && isSideBranch(branch)))
      for (const [key, value] of Object.entries(output)) state.context.set(key, value);
  }
  const runId = "runId" in fact.data ? fact.data.runId : undefined;
  if (before.child && before.commandId && runId)
    state.children.set(before.commandId, { runId, workflow: before.child });
}

/** Changes a step, and keeps up everything that is derived from steps. */
export function changeStep(state: State, stepId: string, change: Partial<Step>): void {
  const before = state.steps.get(stepId) ?? pendingStep(stepId);
  const after = { ...before, ...change };
  state.steps.set(stepId, after);

  const attempts = after.attempts - before.attempts;
  const running = Number(isRunning(after)) - Number(isRunning(before));
  const { control } = state;
  if (attempts || running)
    state.control = { ...control, attempts: control.attempts + attempts, running: control.running + running };

  const opened = Number(isOpen(after)) - Number(isOpen(before));
  const branch = opened === 0 ? undefined : state.branches.get(splitStepId(stepId)[0]);
  if (branch) state.branches.set(branch.key, { ...branch, openSteps: branch.openSteps + opened });

  if (before.signal === after.signal) return;
  const waitersOf = (name: string): readonly string[] => state.waiters.get(name) ?? [];
  if (before.signal !== null)
    state.waiters.set(
      before.signal,
      waitersOf(before.signal).filter((id) => id !== stepId),
    );
  if (after.signal !== null) state.waiters.set(after.signal, [...waitersOf(after.signal), stepId]);
}

function isRunning({ status, container, phase }: Step): boolean {
  return status === "running" && !container && phase === "work";
}

function changeOf(step: Step, fact: StepFact, time: number): Partial<Step> {
  const idle = { wakeAt: null, signal: null };
  const ended = { wakeAt: null, signal: null, endedAt: time, held: null };
  const runId = ("runId" in fact.data ? fact.data.runId : undefined) ?? step.runId;
  switch (fact.type) {
    case "step.started": {
      const {
        attempt,
        cause,
        visit = 1,
        input = null,
        secrets,
        commandId = null,
        signal = null,
        container = false,
        undecided = false,
      } = fact.data;
      const waits = fact.data.until !== undefined || fact.data.workflow !== undefined || signal !== null;
      const retried = cause === "retry" && {
        failures: step.failures,
        redeliveries: step.redeliveries,
        error: step.error,
      };
      return {
        ...PENDING,
        id: step.id,
        ...retried,
        attempts: attempt,
        visit,
        input,
        secrets,
        commandId,
        signal,
        container,
        undecided,
        status: waits ? "waiting" : "running",
        child: fact.data.workflow ?? null,
        branches: step.branches,
        firstBranch: step.branches,
        startedAt: cause ? (step.startedAt ?? time) : time,
        attemptAt: time,
        wakeAt: toMs(fact.data.wakeAt),
        deadlineAt: toMs(fact.data.deadlineAt),
        until: toMs(fact.data.until),
      };
    }
    case "step.accepted":
      return { runId };
    case "step.reasked":
      return {
        wakeAt: toMs(fact.data.wakeAt),
        reasks: step.reasks + 1,
        lastChance: fact.data.lastChance === true,
      };
    case "step.retrying": {
      const counts = fact.data.redelivery
        ? { redeliveries: step.redeliveries + 1 }
        : { failures: step.failures + 1 };
      return {
        ...idle,
        ...counts,
        status: "retrying",
        error: fact.data.error,
        runId,
        wakeAt: toMs(fact.data.wakeAt),
      };
    }
    case "step.paused":
      return { ...idle, status: "paused", held: fact.data.cause, endedAt: null };
    case "step.ready":
      return { ...idle, status: "retrying", held: fact.data.cause, endedAt: null };
    case "step.resumed": {
      const deadlineAt = toMs(fact.data.deadlineAt);
      const fresh = { phase: "work", error: null, held: null, endedAt: null, failures: 0 } as const;
      return { ...fresh, status: "running", deadlineAt, wakeAt: deadlineAt };
    }
    case "step.escalated": {
      const reason =
        "error" in fact.data ? { error: fact.data.error } : { output: fact.data.output, error: null };
      return { ...idle, ...reason, status: "waiting", phase: "escalated", deadlineAt: null, runId };
    }
    case "step.fallback":
      return { ...idle, status: "running", phase: "fallback", error: fact.data.error, runId };
    case "step.completed":
      // A step that its fallback saved keeps the error, so that later steps can tell.
      return {
        status: "completed",
        output: fact.data.output,
        supplied: fact.data.supplied,
        error: step.phase === "fallback" ? step.error : null,
        runId,
        ...ended,
      };
    case "step.failed":
      return {
        ...ended,
        status: "failed",
        output: null,
        error: fact.data.error,
        handled: fact.data.handled === true,
        runId,
      };
    case "step.cancelled":
      return { ...ended, status: "cancelled", output: null, held: fact.data.unstarted ? "turn" : step.held };
    case "step.skipped":
      return { ...ended, status: "skipped", output: null, marked: false };
    case "step.marked":
      return { marked: true };
    case "step.declared":
    case "step.compensable":
      return {};
  }
}

function linkAsLatest(state: State, stepId: string): void {
  const [key, name] = splitStepId(stepId);
  if (key === "") return;
  const [own, ...outer] = enclosing(state, key);
  if (own && !isSideBranch(own))
    for (const branch of outer) state.links.set(LINK.latest(branch.key, name), stepId);
}
