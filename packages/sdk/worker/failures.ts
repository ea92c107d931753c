import { describeThrown, excerpt, type Failure, type Json } from "@waybill/protocol";
import { StepError, StoredError, type Thrown } from "../errors.ts";
import { storable } from "../workflows/storable.ts";

const MAX_CAUSES = 5;
const MAX_STACK = 4000;
const DETAILS_LIMITS = { maxBytes: 64 * 1024, maxDepth: 4 };

/** Anything that JavaScript can throw, as a failure that can be stored. */
export function failureOf(error: unknown): Failure & { thrown?: Thrown } {
  if (error instanceof StoredError) {
    const { stepId: _, ...failure } = error.failure;
    return failure as Failure;
  }
  const thrown = thrownOf(error, MAX_CAUSES);
  const details = attempt((): Json | undefined => {
    const given = fieldOf(error, "details");
    return given === undefined ? undefined : storable(given, "", DETAILS_LIMITS);
  });
  return {
    code: String(thrown.code ?? "FUNCTION_THREW"),
    message: thrown.message,
    retryable: fieldOf(error, "retryable") !== false,
    details,
    thrown,
  };
}

/** The step whose failure the error is, or was caused by. */
export function stepAtFault(error: unknown, causes = MAX_CAUSES): string | undefined {
  if (error instanceof StepError) return error.stepId;
  const cause = causeOf(error);
  return cause && causes > 0 ? stepAtFault(cause, causes - 1) : undefined;
}

function thrownOf(error: unknown, causes: number): Thrown {
  const [name, message, code, stack] = ["name", "message", "code", "stack"].map((key) => fieldOf(error, key));
  const cause = causeOf(error);
  return {
    name: typeof name === "string" ? excerpt(name) : "Error",
    message: typeof message === "string" && message !== "" ? excerpt(message, 2000) : describeThrown(error),
    code: typeof code === "string" && code ? excerpt(code) : Number.isFinite(code) ? Number(code) : undefined,
    stack: typeof stack === "string" ? excerpt(stack, MAX_STACK) : undefined,
    cause: cause === undefined || cause === null || causes === 0 ? undefined : thrownOf(cause, causes - 1),
  };
}

/** What `Promise.any` throws has its reasons in a list. */
function causeOf(error: unknown): unknown {
  return (
    fieldOf(error, "cause") ?? attempt(() => (error instanceof AggregateError ? error.errors[0] : undefined))
  );
}

function fieldOf(value: unknown, key: string): unknown {
  return attempt(() => (typeof value === "object" && value !== null ? Reflect.get(value, key) : undefined));
}

/** A getter may throw, and details that cannot be stored must not hide the error that they belong to. */
function attempt<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
