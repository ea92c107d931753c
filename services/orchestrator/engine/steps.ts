import {
  DURATION_EXAMPLES,
  excerpt,
  type Failure,
  failure,
  formatDuration,
  formatTime,
  type Json,
  stringifyJson,
} from "@waybill/protocol";
import { backoffMs } from "@waybill/runtime";
import { commandIdFor } from "./command-id.ts";
import { abandon, finish } from "./ending.ts";
import type { StepNode, Work } from "./graph.ts";
import type { Attempt, Provenance } from "./history.ts";
import { nextAttempt } from "./retry.ts";
import { wakeTime } from "./sleep.ts";
import { isDone, type Step } from "./state.ts";
import type { Turn } from "./turn.ts";

const LONGEST_SILENCE_MS = 3_600_000;
/** A timer this late means that the orchestrator was away, and may have missed the outcome. */
const AWAY_MS = 1000;
const LAST_CHANCE_MS = 5000;

/** For a step whose needs are met. */
export function begin(turn: Turn, node: StepNode): void {
  const wanted = node.condition ? turn.evaluate(node.condition, "The condition") : { value: true };
  if ("error" in wanted) fail(turn, node, wanted.error);
  else if (wanted.value) attempt(turn, node);
  else {
    turn.record({ type: "step.skipped", stepId: node.id, data: {} });
    release(turn, node);
  }
}

function attempt(turn: Turn, node: StepNode): void {
  const { work, timeoutMs } = node;
  const { maxAttempts } = turn.circumstances;
  if (turn.state.tally.attempts >= maxAttempts) {
    const message = `The execution has reached the limit of ${maxAttempts} step attempts (maxAttempts)`;
    fail(turn, node, failure("LIMIT_EXCEEDED", message));
    return;
  }
  const previous = turn.state.step(node.id);
  const deadlineAt = timeoutMs === undefined ? undefined : turn.now + timeoutMs;
  const start = (data: Omit<Attempt, "attempt">, wakeAt?: number): void => {
    const timer = wakeAt === undefined ? {} : timerFields(wakeAt, deadlineAt);
    turn.record({
      type: "step.started",
      stepId: node.id,
      data: { attempt: (previous?.attempts ?? 0) + 1, ...data, ...timer },
    });
  };

  // Every attempt of an action gets the first one's input, since all of them share an effect key.
  const computed = previous?.commandId ? { value: previous.input } : turn.evaluate(...toCompute(work));
  if ("error" in computed) {
    start({});
    fail(turn, node, computed.error);
  } else if (work.kind === "action") {
    const commandId = commandIdFor(turn.state.execution.id, turn.state.execution.seq + 1);
    start(
      { action: work.action, commandId, input: computed.value },
      turn.now + turn.circumstances.reaskAfterMs,
    );
    send(turn, node, false);
  } else if (work.kind === "set") {
    start({});
    complete(turn, node, computed.value);
  } else {
    const until = wakeTime(computed.value, turn.now);
    start(until === undefined ? {} : { until: formatTime(until) }, until);
    if (until === undefined) fail(turn, node, notATime(computed.value));
    else if (until <= turn.now) complete(turn, node, null);
  }
}

function toCompute(work: Work): Parameters<Turn["evaluate"]> {
  if (work.kind === "action") return [work.input, "The step's input", "input"];
  return work.kind === "set" ? [work.value, "The value"] : [work.until, "The time to sleep"];
}

function timerFields(wakeAt: number, deadlineAt: number | undefined): Pick<Attempt, "wakeAt" | "deadlineAt"> {
  if (deadlineAt === undefined) return { wakeAt: formatTime(wakeAt) };
  return { wakeAt: formatTime(Math.min(wakeAt, deadlineAt)), deadlineAt: formatTime(deadlineAt) };
}

function notATime(value: Json): Failure {
  const message = `Cannot sleep for ${excerpt(stringifyJson(value))}: give an RFC 3339 time or a duration such as ${DURATION_EXAMPLES}`;
  return failure("EXPRESSION_FAILED", message);
}

function send(turn: Turn, { id, work, timeoutMs }: StepNode, again: boolean): void {
  const step = turn.state.step(id);
  if (!step?.commandId || work.kind !== "action") return;
  const { action, atMostOnce } = work;
  turn.effects.push({ type: "send", action, commandId: step.commandId, step, timeoutMs, atMostOnce, again });
}

export function complete(turn: Turn, node: StepNode, output: Json, provenance: Provenance = {}): void {
  turn.record({ type: "step.completed", stepId: node.id, data: { output, ...provenance } });
  release(turn, node);
}

function release(turn: Turn, node: StepNode): void {
  for (const dependent of node.dependents) {
    // From the end, where the need that is still open usually is.
    if (!dependent.needs.findLast(({ id }) => !isDone(turn.state.step(id)))) turn.ready.push(dependent);
  }
}

/** Ends the attempt, and the step and the execution with it unless there is another to come. */
export function fail(turn: Turn, node: StepNode, error: Failure, provenance: Provenance = {}): void {
  const step = turn.state.step(node.id);
  const next = step && nextAttempt(node, step, error);
  if (!next) {
    turn.record({ type: "step.failed", stepId: node.id, data: { error, ...provenance } });
    finish(turn, { type: "execution.failed", data: { error: { ...error, stepId: node.id } } });
    return;
  }
  const wakeAt = formatTime(turn.now + next.delayMs);
  const redelivery = next.redelivery ? ({ redelivery: true } as const) : {};
  turn.record({
    type: "step.retrying",
    stepId: node.id,
    data: { error, wakeAt, ...redelivery, ...provenance },
  });
  if (next.delayMs === 0) attempt(turn, node);
}

/** For a step whose timer is due. */
export function wake(turn: Turn, node: StepNode, step: Step): void {
  const { now } = turn;
  const deadlineAt = step.deadlineAt ?? Infinity;
  if (step.status === "retrying") attempt(turn, node);
  else if (step.until !== null && step.until <= deadlineAt) complete(turn, node, null);
  else if (step.commandId && now < deadlineAt) {
    const backoff = { initialMs: turn.circumstances.reaskAfterMs, maxMs: LONGEST_SILENCE_MS, factor: 2 };
    reask(turn, node, step.commandId, Math.min(now + backoffMs(backoff, step.reasks + 2), deadlineAt));
  } else if (step.commandId && now - deadlineAt > AWAY_MS && !step.lastChance) {
    // The run may have ended in time, and repeating it would repeat its effect.
    reask(turn, node, step.commandId, now + LAST_CHANCE_MS, { lastChance: true });
  } else {
    const error = failure(
      "TIMEOUT",
      `The step did not end within its timeout of ${formatDuration(node.timeoutMs ?? 0)}`,
    );
    abandon(turn, step, error.message);
    fail(turn, node, error);
  }
}

/** Sending a command again is how to ask about it: an executor answers with the run as it stands. */
function reask(
  turn: Turn,
  node: StepNode,
  commandId: string,
  wakeAt: number,
  flags: { lastChance?: true } = {},
): void {
  turn.record({
    type: "step.reasked",
    stepId: node.id,
    data: { commandId, wakeAt: formatTime(wakeAt), ...flags },
  });
  send(turn, node, true);
}
