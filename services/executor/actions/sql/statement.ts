import { FailureError, failure, type Json, type JsonObject } from "@waybill/protocol";

/** What each database is asked to do. */
export interface Statement {
  query: string;
  params: Json[] | JsonObject;
  readOnly: boolean;
  maxBytes: number;
  timeoutMs: number;
  /** Aborts when the run does, or after `timeoutMs`. */
  signal: AbortSignal;
}

export type Rows = { rows: JsonObject[]; rowCount: number };

/** The first word after any comments, in upper case. Empty if something else comes first. */
export function verbOf(query: string): string {
  // In two steps: one pattern could backtrack and find its word inside a comment.
  const rest = query.replace(/^(?:\s+|--[^\n]*|\/\*[\s\S]*?\*\/)*/, "");
  return /^\w*/.exec(rest)?.[0].toUpperCase() ?? "";
}

export function refused(message: string): FailureError {
  return new FailureError({ code: "SQL_REFUSED", message, retryable: false });
}

/** `code` is the database's own: a SQLSTATE, or a name such as SQLITE_BUSY. */
export function databaseFailure(message: string, code: string, retryable: boolean): FailureError {
  return new FailureError({ code: "SQL_FAILED", message, retryable, details: { code } });
}

export function tooManyBytes(maxBytes: number): FailureError {
  const message = `The rows are larger than the limit of ${maxBytes} bytes. Select fewer, or raise maxResultBytes`;
  return new FailureError(failure("RESULT_TOO_LARGE", message));
}
