import { ActionError } from "../actions.ts";
import type { Json } from "../json.ts";
import type { Duration } from "../workflows/step.ts";

/** One use of an action, a `step.run`, a task or a signal. */
export interface Call {
  kind: "action" | "step" | "task" | "signal";
  /** Of the action, the step or the signal. A task has its step's. */
  name: string;
  /** An action's input, or the task. Otherwise null. */
  input: unknown;
  executionId: string;
  stepId: string;
  /** Of the step, from 1. */
  attempt: number;
  /** On the virtual clock. */
  time: Date;
}

export interface MockContext extends Call {
  /** How many calls of this kind and name came before. */
  index: number;
  /** Aborts when the answer is no longer wanted. */
  signal: AbortSignal;
  /** Waits on the virtual clock. `Infinity` waits for good. */
  sleep(duration: Duration): Promise<void>;
}

// A method, so that a function may annotate its input with a narrower type.
export type MockFunction = { answer(input: unknown, context: MockContext): unknown }["answer"];

/** A function is called, an error is thrown, and any other value is the answer. */
export type Mock = MockFunction | object | string | number | boolean | null;

export async function answerOf(mock: Mock | undefined, context: MockContext): Promise<unknown> {
  if (mock instanceof Error) throw mock;
  return typeof mock === "function" ? mock(context.input, context) : mock;
}

/** Fails with `ACTION_FAILED`, which may be retried, unless the options say otherwise. */
export function fails(
  message: string,
  options: { code?: string; retryable?: boolean; details?: Json } = {},
): MockFunction {
  return () => {
    throw new ActionError(message, { retryable: true, ...options });
  };
}

/** Gives the first call to the first mock, and so on. The last takes all the rest. */
export function inTurn(...mocks: [Mock, ...Mock[]]): MockFunction {
  return (_input, context) => answerOf(mocks[Math.min(context.index, mocks.length - 1)], context);
}

/** Answers once this much virtual time has passed. */
export function delayed(duration: Duration, mock: Mock = null): MockFunction {
  return async (_input, context) => {
    await context.sleep(duration);
    return answerOf(mock, context);
  };
}

/** Gives no answer, which leaves the step to its timeout. */
export const never: MockFunction = delayed(Infinity);
