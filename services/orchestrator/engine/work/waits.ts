import {
  DURATION_EXAMPLES,
  excerpt,
  failure,
  formatTime,
  type Json,
  parseDuration,
  parseTime,
  stringifyJson,
} from "@waybill/protocol";
import type { Computed } from "../graph.ts";
import type { Place } from "../places.ts";
import type { Evaluated, RecordStart, Result, Turn } from "../turn.ts";

export const SIGNAL_NAME = /^[\w.:@-]{1,200}$/;
export const SIGNAL_NAME_HINT = "Use up to 200 letters, digits and . : @ _ -";

/** When a wait of this duration, or until this time, ends; nothing if the value is neither. */
export function wakeTime(value: Json, now: number): number | undefined {
  if (typeof value !== "string") return undefined;
  const ms = parseDuration(value);
  return ms === undefined ? parseTime(value) : now + ms;
}

export function evaluateTime(turn: Turn, place: Place, computed: Computed, verb: string): Evaluated<number> {
  const evaluated = turn.evaluate(computed, place.branch, "The time");
  if ("error" in evaluated) return evaluated;
  const value = wakeTime(evaluated.value, turn.now);
  if (value !== undefined) return { value };
  const message = `Cannot ${verb} for ${excerpt(stringifyJson(evaluated.value))}: give an RFC 3339 time or a duration such as ${DURATION_EXAMPLES}`;
  return { error: failure("EXPRESSION_FAILED", message) };
}

export function startSleep(turn: Turn, place: Place, time: Computed, start: RecordStart): Result {
  const until = evaluateTime(turn, place, time, "sleep");
  if ("error" in until) return until;
  start({ until: formatTime(until.value) }, until.value);
  return until.value <= turn.now ? { output: null } : undefined;
}

export function startSignal(turn: Turn, place: Place, computed: Computed, start: RecordStart): Result {
  const name = turn.evaluate(computed, place.branch, "The signal's name");
  if ("error" in name) return name;
  const signal = name.value;
  if (typeof signal !== "string" || !SIGNAL_NAME.test(signal)) {
    return {
      error: failure(
        "EXPRESSION_FAILED",
        `${excerpt(stringifyJson(signal))} cannot name a signal. ${SIGNAL_NAME_HINT}`,
      ),
    };
  }
  start({ signal });
  return takeSignal(turn, signal);
}

/** The oldest signal of that name that no step has taken. */
export function takeSignal(turn: Turn, signal: string): Result {
  const output = turn.state.inbox.oldest(signal);
  return output === undefined ? undefined : { output, signal };
}
