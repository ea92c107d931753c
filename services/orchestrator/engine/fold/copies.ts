import type { Code, Control, State, Step } from "../state.ts";

// Nearly every entry copies these records. On Node 20 a spread of what was itself made by a spread takes the
// slow path, so the fields are named. The compiler reports one that is missing.

export function changeControl(state: State, change: Partial<Control>): void {
  state.control = Object.assign(copyControl(state.control), change);
}

function copyControl(control: Control): Control & { code: Control["code"] } {
  return {
    hold: control.hold,
    paused: control.paused,
    deadlineAt: control.deadlineAt,
    timeoutAt: control.timeoutAt,
    added: control.added,
    compensations: control.compensations,
    compensated: control.compensated,
    unwinding: control.unwinding,
    attempts: control.attempts,
    passes: control.passes,
    signals: control.signals,
    running: control.running,
    code: control.code,
  };
}

export function copyCode(code: Code): Code {
  return {
    holder: code.holder,
    claimed: code.claimed,
    seen: code.seen,
    wakeSeq: code.wakeSeq,
    changes: code.changes,
    losses: code.losses,
    failures: code.failures,
    retryAt: code.retryAt,
  };
}

export function copyStep(step: Step): Step {
  return {
    id: step.id,
    status: step.status,
    phase: step.phase,
    attempts: step.attempts,
    visit: step.visit,
    failures: step.failures,
    redeliveries: step.redeliveries,
    input: step.input,
    secrets: step.secrets,
    output: step.output,
    supplied: step.supplied,
    error: step.error,
    handled: step.handled,
    held: step.held,
    marked: step.marked,
    container: step.container,
    undecided: step.undecided,
    branches: step.branches,
    firstBranch: step.firstBranch,
    openBranches: step.openBranches,
    notices: step.notices,
    startedAt: step.startedAt,
    endedAt: step.endedAt,
    wakeAt: step.wakeAt,
    attemptAt: step.attemptAt,
    commandId: step.commandId,
    child: step.child,
    runId: step.runId,
    deadlineAt: step.deadlineAt,
    until: step.until,
    reasks: step.reasks,
    lastChance: step.lastChance,
    signal: step.signal,
    taskId: step.taskId,
  };
}
