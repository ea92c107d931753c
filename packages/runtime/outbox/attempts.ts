import { type Static, Type } from "@sinclair/typebox";
import { excerpt, field, formatTime } from "@waybill/protocol";
import { type HttpResponse, isSuccess, refusal } from "../http/client.ts";
import { retryAfterMs } from "../time/retry-after.ts";

/** A command is tried without end, so a log keeps the first attempt and the latest ones. */
const KEPT_ATTEMPTS = 20;
const ERROR_CHARACTERS = 500;

export const Attempt = Type.Object(
  {
    at: field.time({ description: "When it began." }),
    durationMs: Type.Integer(),
    status: field.nullable(Type.Integer({ description: "The receiver's HTTP status, if it gave one." })),
    error: field.nullable(Type.String({ description: "Null if the attempt succeeded." })),
  },
  { title: "DeliveryAttempt" },
);
export type Attempt = Static<typeof Attempt>;

export interface Attempted extends Omit<Attempt, "at"> {
  at: number;
  /** The wait that the receiver asked for. */
  retryAfterMs?: number;
}

type Stored = [at: number, durationMs: number, status: number | null, error: string | null];

/** Thrown by a destination whose receiver answered, but not with success. */
export class Refused extends Error {
  readonly status: number;
  readonly retryAfterMs: number | undefined;

  constructor(message: string, status: number, retryAfterMs?: number) {
    super(message);
    this.status = status;
    this.retryAfterMs = retryAfterMs;
  }
}

/** The status of a successful response. Any other is a failed attempt. */
export function acceptedStatus(response: HttpResponse): number {
  if (!isSuccess(response))
    throw new Refused(refusal(response).message, response.status, retryAfterMs(response.headers));
  return response.status;
}

/** The `log` column with one more attempt. */
export function withAttempt(log: string | null, { at, durationMs, status, error }: Attempted): string {
  const attempts = stored(log);
  if (attempts.length >= KEPT_ATTEMPTS) attempts.splice(1, 1);
  attempts.push([at, durationMs, status, error && excerpt(error, ERROR_CHARACTERS)]);
  return JSON.stringify(attempts);
}

export function attemptsOf(log: string | null): Attempt[] {
  return stored(log).map(([at, durationMs, status, error]) => ({
    at: formatTime(at),
    durationMs,
    status,
    error,
  }));
}

function stored(log: string | null): Stored[] {
  return log === null ? [] : JSON.parse(log);
}
