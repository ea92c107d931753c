import { isJsonObject } from "@waybill/protocol";
import type { Attempt, StepFact } from "../history.ts";
import { enclosing, isSideBranch, LINK } from "../links.ts";
import { isOpen, type State, type Step, splitStepId } from "../state.ts";
import { changeControl, copyStep } from "./copies.ts";

const NO_NOTICES: readonly string[] = [];

export function pendingStep(id: string): Step {
  return {
    id,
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
    notices: NO_NOTICES,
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
}

export function toMs(time: string | undefined): number | null {
  return time === undefined ? null : Date.parse(time);
}

export function applyToStep(state: State, fact: StepFact, time: number): void {
  const { stepId } = fact;
  const before = state.steps.get(stepId) ?? pendingStep(stepId);
  const after =
    fact.type === "step.started"
      ? started(before, fact.data, time)
      : Object.assign(copyStep(before), changeOf(before, fact, time));
  replaceStep(state, before, after);

  if (fact.type === "step.started" || fact.type === "step.skipped") linkAsLatest(state, stepId);
  if (fact.type === "step.started" && fact.data.commandId)
    state.links.set(LINK.command(fact.data.commandId), stepId);
  if (fact.type === "step.compensable") {
    const { input, secrets } = fact.data;
    const payload = input === undefined ? undefined : { input, secrets };
    changeControl(state, { compensations: { stepId, payload, below: state.control.compensations } });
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

export function changeStep(state: State, stepId: string, change: Partial<Step>): void {
  const before = state.steps.get(stepId) ?? pendingStep(stepId);
  replaceStep(state, before, Object.assign(copyStep(before), change));
}

/** Keeps up everything that is derived from steps. */
function replaceStep(state: State, before: Step, after: Step): void {
  const stepId = after.id;
  state.steps.set(stepId, after);

  const attempts = after.attempts - before.attempts;
  const running = Number(isRunning(after)) - Number(isRunning(before));
  const { control } = state;
  if (attempts || running)
    changeControl(state, { attempts: control.attempts + attempts, running: control.running + running });

  const opened = Number(isOpen(after)) - Number(isOpen(before));
  const branch = opened === 0 ? undefined : state.branches.get(splitStepId(stepId)[0]);
  if (branch) state.branches.set(branch.key, { ...branch, openSteps: branch.openSteps + opened });

  if (before.signal === after.signal) return;
  const waiter = LINK.waiter(stepId);
  if (before.signal !== null) state.waiters.remove(before.signal, Number(state.links.get(waiter)));
  if (after.signal !== null) state.links.set(waiter, String(state.waiters.push(after.signal, stepId)));
}

function isRunning({ status, container, phase }: Step): boolean {
  return status === "running" && !container && phase === "work";
}

/** An attempt begins with a blank record, and keeps only what is named here. */
function started(before: Step, data: Attempt, time: number): Step {
  const step = pendingStep(before.id);
  const waits = data.until !== undefined || data.workflow !== undefined || data.signal !== undefined;
  step.status = waits ? "waiting" : "running";
  step.attempts = data.attempt;
  step.visit = data.visit ?? 1;
  step.input = data.input ?? null;
  step.secrets = data.secrets;
  step.commandId = data.commandId ?? null;
  step.child = data.workflow ?? null;
  step.signal = data.signal ?? null;
  step.container = data.container ?? false;
  step.undecided = data.undecided ?? false;
  step.branches = before.branches;
  step.firstBranch = before.branches;
  step.startedAt = data.cause ? (before.startedAt ?? time) : time;
  step.attemptAt = time;
  step.wakeAt = toMs(data.wakeAt);
  step.deadlineAt = toMs(data.deadlineAt);
  step.until = toMs(data.until);
  if (data.cause === "retry") {
    step.failures = before.failures;
    step.redeliveries = before.redeliveries;
    step.error = before.error;
  }
  return step;
}

function changeOf(
  step: Step,
  fact: Exclude<StepFact, { type: "step.started" }>,
  time: number,
): Partial<Step> {
  const idle = { wakeAt: null, signal: null };
  const ended = { wakeAt: null, signal: null, endedAt: time, held: null };
  const runId = ("runId" in fact.data ? fact.data.runId : undefined) ?? step.runId;
  switch (fact.type) {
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
        status: "retrying",
        signal: null,
        error: fact.data.error,
        runId,
        wakeAt: toMs(fact.data.wakeAt),
        ...counts,
      };
    }
    case "step.paused":
      return { status: "paused", held: fact.data.cause, endedAt: null, ...idle };
    case "step.ready":
      return { status: "retrying", held: fact.data.cause, endedAt: null, ...idle };
    case "step.resumed": {
      const deadlineAt = toMs(fact.data.deadlineAt);
      const fresh = { phase: "work", error: null, held: null, endedAt: null, failures: 0 } as const;
      return { status: "running", deadlineAt, wakeAt: deadlineAt, ...fresh };
    }
    case "step.escalated": {
      const reason =
        "error" in fact.data ? { error: fact.data.error } : { output: fact.data.output, error: null };
      return { status: "waiting", phase: "escalated", deadlineAt: null, runId, ...idle, ...reason };
    }
    case "step.fallback":
      return { status: "running", phase: "fallback", error: fact.data.error, runId, ...idle };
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
        status: "failed",
        output: null,
        error: fact.data.error,
        handled: fact.data.handled === true,
        runId,
        ...ended,
      };
    case "step.cancelled":
      return { status: "cancelled", output: null, ...ended, held: fact.data.unstarted ? "turn" : step.held };
    case "step.skipped":
      return { status: "skipped", output: null, marked: false, ...ended };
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
