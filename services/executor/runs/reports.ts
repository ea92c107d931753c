import { Type } from "@sinclair/typebox";
import {
  canonicalJson,
  expectShape,
  failure,
  field,
  type Json,
  type Outcome,
  outcomeFrom,
  Problem,
  parseEnding,
} from "@waybill/protocol";

// What the outside world may say about a run.

export const Completion = Type.Object(
  {
    status: Type.String({ description: "succeeded, failed or cancelled, in any letter case." }),
    result: Type.Optional(field.anyJson()),
    error: Type.Optional(
      field.anyJson({ description: "Kept as sent. `retryable: false` stops a step's retries." }),
    ),
    relatedTrns: field.maybe(Type.Array(field.trn("A resource that the job touched."), { maxItems: 64 })),
  },
  { title: "Completion" },
);

export const Heartbeat = Type.Object(
  {
    phase: field.maybe(field.identifier("What the job is doing.")),
    progress: Type.Optional(field.anyJson()),
  },
  { title: "Heartbeat" },
);

export const Cancellation = Type.Object(
  { reason: field.maybe(Type.String({ maxLength: 2000 })) },
  { title: "Cancellation" },
);

export interface Report {
  outcome: Outcome;
  /** The result or the error, as it was sent. */
  payload: Json;
  relatedTrns?: string[] | null;
}

export function parseCompletion(body: Json): Report {
  const {
    status,
    result = null,
    error = null,
    relatedTrns,
  } = expectShape(Completion, body, "INVALID_REQUEST");
  const ending = parseEnding(status);
  if (!ending || ending === "timed_out") {
    throw Problem.ofFields("INVALID_REQUEST", [
      { path: "/status", message: "must be succeeded, failed or cancelled" },
    ]);
  }
  const unexplained = failure(
    ending === "failed" ? "EXTERNAL_FAILED" : "CANCELLED",
    `Reported as ${ending}, with no error`,
  );
  const payload = ending === "succeeded" ? result : error;
  return { outcome: outcomeFrom(ending, result, error ?? unexplained), payload, relatedTrns };
}

/** A worker that confirms a cancellation agrees with it, whatever its words. */
export function agrees(stored: Outcome, reported: Outcome): boolean {
  if (stored.status !== reported.status) return false;
  return stored.status === "cancelled" || canonicalJson(stored) === canonicalJson(reported);
}
