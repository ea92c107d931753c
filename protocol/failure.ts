import { inspect } from "node:util";
import { type Static, Type } from "@sinclair/typebox";
import { anyJson } from "./fields.ts";
import type { Json } from "./json.ts";
import { excerpt } from "./text.ts";

/** The codes that Waybill gives to a failed run or step, and whether another attempt may help. */
const RETRYABLE = {
  ACTION_FAILED: true,
  ACTION_THREW: true,
  BAD_REPLY: false,
  CANCELLED: false,
  CIRCUIT_OPEN: true,
  EGRESS_DENIED: false,
  EXPRESSION_FAILED: false,
  EXTERNAL_FAILED: true,
  HEARTBEAT_LOST: true,
  HTTP_STATUS: false,
  INTERRUPTED: true,
  INVALID_INPUT: false,
  LIMIT_EXCEEDED: false,
  NETWORK_ERROR: true,
  OUTPUT_INVALID: true,
  RESULT_TOO_LARGE: false,
  SECRET_UNAVAILABLE: false,
  TIMEOUT: true,
  UNCERTAIN: false,
  UNKNOWN_ACTION: false,
} as const;

export type FailureCode = keyof typeof RETRYABLE;

export const Failure = Type.Object(
  {
    code: Type.String(),
    message: Type.String(),
    retryable: Type.Boolean(),
    details: Type.Optional(anyJson()),
  },
  { title: "Failure" },
);
export type Failure = Static<typeof Failure>;

export function failure(code: FailureCode, message: string, details?: Json): Failure {
  return { code, message, retryable: RETRYABLE[code], ...(details === undefined ? {} : { details }) };
}

/** Thrown to fail an action or a step in a known way. */
export class FailureError extends Error {
  readonly failure: Failure;

  constructor(reason: Failure) {
    super(reason.message);
    this.failure = reason;
  }
}

/** A readable line for anything that JavaScript can throw. */
export function describeThrown(thrown: unknown): string {
  try {
    // Node reports a refused connection to a name with two addresses as an AggregateError with no message.
    if (thrown instanceof AggregateError && !thrown.message && thrown.errors.length > 0) {
      return describeThrown(thrown.errors[0]);
    }
    const text = thrown instanceof Error ? String(thrown.message) || thrown.name : thrown;
    return excerpt(typeof text === "string" ? text : inspect(text, { breakLength: Infinity }), 2000);
  } catch {
    return "a value that cannot be printed";
  }
}
