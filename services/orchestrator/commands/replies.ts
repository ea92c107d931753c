import {
  asText,
  excerpt,
  failure,
  isJsonObject,
  type JsonObject,
  type Outcome,
  outcomeFrom,
  parseEnding,
} from "@waybill/protocol";
import { Refused } from "@waybill/runtime";
import type { LinkReply } from "./executor-link.ts";

/** What an executor's answer means for the step. With no outcome, the run is still going. */
export interface Meaning {
  outcome?: Outcome;
  runId?: string;
}

/** Throws if the command should be sent again. */
export function meaningOf(reply: LinkReply): Meaning {
  requireAnswer(reply);
  const { status, body } = reply;
  const fields: JsonObject = isJsonObject(body) ? body : {};
  const runId = typeof fields.runId === "string" && fields.runId.length <= 256 ? fields.runId : undefined;
  // Some executors answer a repeated command with 409 instead of replaying, which also means "I have it".
  if (status === 202 || (status === 409 && fields.code !== "IDEMPOTENCY_CONFLICT")) return { runId };

  if (status >= 400) {
    const { code, detail, errors } = fields;
    const message =
      typeof detail === "string" ? detail : `The executor refused the command: ${describe(reply)}`;
    const refusal = failure("BAD_REPLY", message, errors === undefined ? { status } : { status, errors });
    return {
      outcome: { status: "failed", error: typeof code === "string" ? { ...refusal, code } : refusal },
    };
  }
  const ending = parseEnding(fields.status);
  if (ending) return { outcome: outcomeFrom(ending, fields.result, fields.error), runId };
  if (fields.status === "running" || fields.phase === "running") return { runId };
  const error = failure("BAD_REPLY", `The executor's reply has no known status: ${describe(reply)}`);
  return { outcome: { status: "failed", error }, runId };
}

/** A wrong token or address is the operator's to mend, and no execution should fail over it meanwhile. */
export function requireAnswer(reply: LinkReply): void {
  const { status } = reply;
  const misdirected = status === 401 || (status >= 300 && status < 400);
  const transient = status === 408 || status === 429 || (status >= 500 && status !== 501);
  if (misdirected || transient) throw new Refused(describe(reply), status);
}

function describe({ status, body }: LinkReply): string {
  return `HTTP ${status} ${excerpt(asText(isJsonObject(body) ? (body.detail ?? body) : body), 300)}`.trim();
}
