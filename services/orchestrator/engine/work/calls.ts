import { asText, excerpt, type Failure, failure, formatTime } from "@waybill/protocol";
import { backoffMs } from "@waybill/runtime";
import { type Call, type Callee, WORKFLOW_NAME } from "../graph.ts";
import type { Payload } from "../history.ts";
import type { Place } from "../places.ts";
import type { RecordStart, Result, Turn } from "../turn.ts";
import { evaluateTime } from "./waits.ts";

const LONGEST_SILENCE_MS = 3_600_000;
/** A timer this late means that the orchestrator was away, and may have missed the outcome. */
const AWAY_MS = 1000;
const LAST_CHANCE_MS = 5000;

/** `what` names the input in an error. */
export function payloadOf(
  turn: Turn,
  call: Call,
  branch: string,
  what: string,
): Payload | { error: Failure } {
  const input = turn.evaluate(call.input, branch, what, { limit: "input" });
  if ("error" in input) return input;
  const secrets = call.secrets && turn.evaluate(call.secrets, branch, what, { limit: "input" });
  if (secrets && "error" in secrets) return secrets;
  return { input: input.value, ...(secrets ? { secrets: secrets.value } : {}) };
}

/** `known` is given if the input is not to be computed afresh. */
export function startCall(
  turn: Turn,
  place: Place,
  call: Call,
  start: RecordStart,
  known: Payload | undefined,
): Result {
  const payload = known ?? payloadOf(turn, call, place.branch, "The step's input");
  if ("error" in payload) return payload;
  const delay = call.delay && evaluateTime(turn, place, call.delay, "delay");
  if (delay && "error" in delay) return delay;

  const callee = calleeOf(turn, place, call);
  if ("error" in callee) return callee;
  // A child's outcome comes through this service's own outbox, which never gives up, so it is not asked about.
  const reaskAt = call.kind === "action" ? turn.now + turn.circumstances.reaskAfterMs : undefined;
  start(
    {
      commandId: turn.nextId,
      input: payload.input,
      ...(payload.secrets ? { secrets: payload.secrets } : {}),
      ...(delay ? { until: formatTime(delay.value) } : {}),
      ...callee,
    },
    reaskAt,
  );
  send(turn, place, call, false);
  return undefined;
}

function calleeOf(turn: Turn, { branch }: Place, { callee, child }: Call): Callee | { error: Failure } {
  if ("action" in callee) return callee;
  if (!child) return { workflow: callee.workflow };
  const name = turn.evaluate(child, branch, "The child's name");
  if ("error" in name) return name;
  if (typeof name.value === "string" && WORKFLOW_NAME.test(name.value)) return { workflow: name.value };
  return { error: failure("INVALID_INPUT", `"${excerpt(asText(name.value))}" cannot name a workflow`) };
}

/**
 * Asks about a silent command by sending it again, which an executor answers with the run as it
 * stands. False if it is time to give up instead.
 */
export function reask(turn: Turn, place: Place, call: Call): boolean {
  const { now, circumstances } = turn;
  const { commandId, deadlineAt, reasks, lastChance } = turn.step(place.id);
  const overdue = now - (deadlineAt ?? Infinity);
  // After an absence the run may well have ended in time, and repeating it would repeat its effect.
  if (commandId === null || (overdue >= 0 && (overdue <= AWAY_MS || lastChance))) return false;

  const silence = backoffMs(
    { initialMs: circumstances.reaskAfterMs, maxMs: LONGEST_SILENCE_MS, factor: 2 },
    reasks + 2,
  );
  const wakeAt = formatTime(
    overdue >= 0 ? now + LAST_CHANCE_MS : Math.min(now + silence, deadlineAt ?? Infinity),
  );
  turn.record({
    type: "step.reasked",
    stepId: place.id,
    data: { commandId, wakeAt, ...(overdue >= 0 ? { lastChance: true } : {}) },
  });
  send(turn, place, call, true);
  return true;
}

function send(turn: Turn, { id, node }: Place, call: Call, again: boolean): void {
  const step = turn.step(id);
  if (step.commandId)
    turn.effects.push({
      type: "send",
      commandId: step.commandId,
      call: call.child && step.child ? { ...call, callee: { ...call.callee, workflow: step.child } } : call,
      step,
      timeoutMs: node.timeoutMs,
      again,
    });
}
