import {
  canonicalJson,
  type Failure,
  failure,
  formatTime,
  isJsonObject,
  type Json,
  oversize,
} from "@waybill/protocol";
import { failBranch, openBranch, tidyUp } from "./branches.ts";
import { type Jump, LISTS } from "./graph.ts";
import type { Attempt, Cause, ExecutionError, Payload, Provenance } from "./history.ts";
import { moveOn, skip, skipIfMarked } from "./order.ts";
import type { Place } from "./places.ts";
import { nextAttempt } from "./retry.ts";
import type { Step } from "./state.ts";
import type { RecordStart, Result, Turn } from "./turn.ts";
import { payloadOf } from "./work/calls.ts";
import { startWork } from "./work/start.ts";
import { escalate } from "./work/tasks.ts";

// The life that every kind of step shares: its turn, its attempts, and what follows their end.

/** For a step whose turn has come. */
export function begin(turn: Turn, place: Place): void {
  const { condition } = place.node;
  if (skipIfMarked(turn, place) || holdIfPaused(turn, place, "turn")) return;
  const wanted = condition ? turn.evaluate(condition, place.branch, "The condition") : { value: true };
  if ("error" in wanted) attempt(turn, place, "turn", wanted);
  else if (wanted.value) attempt(turn, place, "turn");
  else skip(turn, place);
}

export function holdIfPaused(turn: Turn, { id }: Place, cause: Cause): boolean {
  if (turn.state.control.paused) turn.record({ type: "step.paused", stepId: id, data: { cause } });
  return turn.state.control.paused;
}

/** `given` is the attempt's input, or the error of a condition that could not be computed. */
export function attempt(turn: Turn, place: Place, cause: Cause, given?: Payload | { error: Failure }): void {
  const { id: stepId, node } = place;
  const { maxAttempts } = turn.circumstances;
  const previous = turn.step(stepId);
  // A repair must not take a step past a condition that never held.
  if (cause === "repair" && previous.undecided) {
    begin(turn, place);
    return;
  }
  if (node.work.kind === "run" && !given) {
    turn.record({ type: "step.ready", stepId, data: { cause } });
    return;
  }
  if (turn.state.control.attempts >= turn.allowance) {
    const error = failure(
      "LIMIT_EXCEEDED",
      `The execution has reached the limit of ${maxAttempts} step attempts (maxAttempts)`,
    );
    turn.record({ type: "step.failed", stepId, data: { error } });
    turn.agenda.add({ type: "abort", error: { ...error, stepId } });
    return;
  }

  const start: RecordStart = (data, wakeAt = Infinity) => {
    const deadlineAt = turn.now + (node.timeoutMs ?? Infinity);
    const visit = visitOf(previous, cause, data.input);
    const timerAt = Math.min(wakeAt, deadlineAt);
    const started: Attempt = { attempt: previous.attempts + 1, ...data };
    if (cause !== "turn") started.cause = cause;
    if (visit > 1) started.visit = visit;
    if (timerAt < Infinity) started.wakeAt = formatTime(timerAt);
    if (deadlineAt < Infinity) started.deadlineAt = formatTime(deadlineAt);
    turn.record({ type: "step.started", stepId, data: started });
  };
  // A retry gets the input of the attempt before it, since they share an effect key.
  const inherited =
    cause === "retry" && previous.commandId
      ? { input: previous.input, secrets: previous.secrets }
      : turn.branch(place.branch).payload;
  const result = given && "error" in given ? given : startWork(turn, place, start, given ?? inherited);
  if (turn.step(stepId).attempts === previous.attempts)
    start(given && "error" in given ? { undecided: true } : {});
  conclude(turn, place, result);
}

/** Attempts of one visit share an effect key. Anything that means another request gets another. */
function visitOf(previous: Step, cause: Cause, input: Json = null): number {
  if (previous.attempts === 0) return 1;
  const same =
    cause === "retry" || (cause === "repair" && canonicalJson(input) === canonicalJson(previous.input));
  return same ? previous.visit : previous.visit + 1;
}

/** Takes what a step's work came to, if it has come to anything. */
export function conclude(turn: Turn, place: Place, outcome: Result, provenance: Provenance = {}): void {
  if (!outcome) return;
  tidyUp(turn, place.id, "error" in outcome ? outcome.error.message : `The step ${place.id} has its output`);
  const result = "error" in outcome ? outcome : shaped(turn, place, outcome.output);
  const error = "error" in result ? result.error : outputFault(turn, place, result.output);
  // A signal is used up by the step that took it, even if that step then fails.
  if ("signal" in outcome && outcome.signal)
    turn.record({ type: "signal.taken", data: { name: outcome.signal } });
  if (error) fail(turn, place, error, provenance);
  else if ("output" in result) {
    if (isUncertain(turn, place, result.output)) doubt(turn, place, result.output, provenance);
    else complete(turn, place, result.output, provenance);
  }
}

/** Applies the step's `output` to the result of its own work. A fallback's is the output as it is. */
function shaped(turn: Turn, { id, node, branch }: Place, result: Json): NonNullable<Result> {
  const { phase, input, attemptAt } = turn.step(id);
  if (!node.output || phase !== "work") return { output: result };
  const locals = { result, attempt: { input, durationMs: turn.now - (attemptAt ?? turn.now) } };
  const computed = turn.evaluate(node.output, branch, "The step's output", { locals });
  return "error" in computed ? computed : { output: computed.value };
}

export function outputFault(turn: Turn, { node }: Place, output: Json): Failure | undefined {
  const excess = oversize(output, turn.circumstances.limits.result);
  if (excess) return failure("RESULT_TOO_LARGE", `The result ${excess}`);
  const errors = node.checkOutput?.(output) ?? [];
  const [first] = errors;
  return (
    first &&
    failure(
      "OUTPUT_INVALID",
      `The output does not fit outputSchema: ${`${first.path} ${first.message}`.trim()}`,
      { errors },
    )
  );
}

function isUncertain(turn: Turn, { id, node }: Place, output: Json): boolean {
  if (node.minConfidence === undefined || turn.step(id).phase !== "work") return false;
  const confidence = isJsonObject(output) ? output.confidence?.valueOf() : undefined;
  return !(typeof confidence === "number" && confidence >= node.minConfidence);
}

function doubt(turn: Turn, place: Place, output: Json, provenance: Provenance): void {
  const { onUncertain = "escalate" } = place.node;
  if (typeof onUncertain === "object") complete(turn, place, output, provenance, onUncertain);
  else if (onUncertain === "escalateTier" && nextTierPayload(place, turn.step(place.id), output)) {
    turn.record({ type: "step.escalated", stepId: place.id, data: { output, ...provenance } });
    raiseTier(turn, place);
  } else escalate(turn, place, { output }, provenance);
}

/** For a step whose uncertain output names a higher tier. It keeps that output while a pause holds it. */
export function raiseTier(turn: Turn, place: Place): void {
  const step = turn.step(place.id);
  if (!holdIfPaused(turn, place, "tier"))
    attempt(turn, place, "tier", nextTierPayload(place, step, step.output));
}

function nextTierPayload({ node }: Place, step: Step, output: Json): Payload | undefined {
  // Only a call has an input that a tier can be put in, even if it has no `with`.
  const input = "callee" in node.work ? (step.input ?? {}) : null;
  const tier = isJsonObject(output) ? output.nextTier : undefined;
  if (typeof tier !== "string" || !isJsonObject(input) || input.tier === tier) return undefined;
  return { input: { ...input, tier }, secrets: step.secrets };
}

export function complete(
  turn: Turn,
  place: Place,
  output: Json,
  provenance: Provenance = {},
  instead?: Jump,
): void {
  const { id: stepId, node, branch } = place;
  const ownWork = turn.step(stepId).phase !== "fallback";
  turn.record({ type: "step.completed", stepId, data: { output, ...provenance } });

  const undo =
    ownWork && !turn.state.control.unwinding ? node.lists.get(LISTS.compensate)?.nodes[0]?.work : undefined;
  if (undo?.kind === "action") {
    // Computed now, while this is still the step's output. If that fails, it fails again, visibly, when it is needed.
    const payload = payloadOf(turn, undo, branch, "The compensation's input");
    turn.record({ type: "step.compensable", stepId, data: "error" in payload ? {} : payload });
  }
  const next = instead ?? node.onSuccess;
  if (next === "complete") turn.agenda.add({ type: "complete", place, output });
  else moveOn(turn, place, next);
}

/** Ends the attempt. Then come the retries, then `onFailure`; a fallback or an escalation gets neither. */
export function fail(turn: Turn, place: Place, error: Failure, provenance: Provenance = {}): void {
  const { id: stepId, node } = place;
  const step = turn.step(stepId);
  const timeLeftMs = (turn.state.control.deadlineAt ?? Infinity) - turn.now;
  const next = step.phase === "work" ? nextAttempt(node, step, error, timeLeftMs) : undefined;
  const policy = step.phase === "work" ? (node.onFailure ?? "fail") : "fail";
  if (next) {
    const timing = {
      wakeAt: formatTime(turn.now + next.delayMs),
      ...(next.redelivery ? ({ redelivery: true } as const) : {}),
    };
    turn.record({ type: "step.retrying", stepId, data: { error, ...timing, ...provenance } });
    if (next.delayMs === 0) turn.agenda.add({ type: "retry", place });
  } else if (policy === "escalate") escalate(turn, place, { error }, provenance);
  else if (policy === "fallback") {
    turn.record({ type: "step.fallback", stepId, data: { error, ...provenance } });
    openBranch(turn, stepId, LISTS.fallback);
  } else if (policy === "fail") {
    turn.record({ type: "step.failed", stepId, data: { error, ...provenance } });
    // An error that comes up from a branch already names the step that it began in.
    const fromBelow = step.container || step.phase === "fallback";
    // What a child could not undo is told in the step's error. The execution's names only steps of its own.
    const { uncompensated: _, ...own }: ExecutionError = error;
    failBranch(turn, place.branch, fromBelow ? { stepId, ...own } : { ...own, stepId });
  } else {
    turn.record({ type: "step.failed", stepId, data: { error, handled: true, ...provenance } });
    moveOn(turn, place, policy === "ignore" ? undefined : policy);
  }
}

export function retry(turn: Turn, place: Place): void {
  if (turn.step(place.id).status === "retrying" && !holdIfPaused(turn, place, "retry"))
    attempt(turn, place, "retry");
}
