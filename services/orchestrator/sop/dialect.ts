import { Type } from "@sinclair/typebox";
import { DEFAULT_TENANT, type FieldError, Problem, type ProblemCode } from "@waybill/protocol";
import { type Caller, type Dialect, type HeaderReader, type Reply, sameSecret } from "@waybill/runtime";
import type { Orchestrator } from "../orchestrator.ts";

/** The errors that only OpenSOP has, each with the problem of ours that has its status. */
const OWN_ERRORS = {
  trigger_not_configured: "NOT_FOUND",
  callback_already_resolved: "TASK_ENDED",
  invalid_transition: "INVALID_REQUEST",
  step_not_submittable: "INVALID_REQUEST",
  invalid_callback_payload: "INVALID_REQUEST",
  missing_yaml: "INVALID_REQUEST",
  invalid_definition: "INVALID_WORKFLOW",
  trigger_misconfigured: "INTERNAL",
} as const satisfies Record<string, ProblemCode>;
type SopError = keyof typeof OWN_ERRORS;

/** Any other keeps its own code, in lower case. */
const RENAMED: Partial<Record<ProblemCode, string>> = {
  MALFORMED_BODY: "invalid_payload",
  UNAUTHENTICATED: "unauthorized",
  BAD_SIGNATURE: "invalid_signature",
  INVALID_INPUT: "invalid_inputs",
  INVALID_REQUEST: "invalid_inputs",
  INVALID_WORKFLOW: "invalid_definition",
};

export function refusal(error: SopError, message: string, errors?: FieldError[]): Problem {
  return new Problem(OWN_ERRORS[error], message, { sopError: error, errors });
}

/** For a `catch`: gives these problems OpenSOP's name for them, and lets the rest through. */
export function renaming(names: Partial<Record<ProblemCode, SopError>>): (thrown: unknown) => never {
  return (thrown) => {
    const name = thrown instanceof Problem ? names[thrown.code] : undefined;
    throw name && thrown instanceof Problem ? refusal(name, thrown.message, thrown.extras.errors) : thrown;
  };
}

/** For a `catch`: words the faults of a value by the name that it has in OpenSOP's request. */
export function refuseAs(name: string): (thrown: unknown) => never {
  return (thrown) => {
    if (!(thrown instanceof Problem && thrown.extras.errors)) throw thrown;
    const moved = (error: FieldError): FieldError => ({
      ...error,
      path: error.path.replace(/^\/(input|data)(?=\/|$)/, name && `/${name}`),
    });
    throw Problem.ofFields(thrown.code, thrown.extras.errors.map(moved));
  };
}

function replyTo({ code, status, message, extras: { sopError, errors } }: Problem): Reply {
  const error = sopError ?? RENAMED[code] ?? code.toLowerCase();
  const hints = new Set(errors?.slice(0, 3).flatMap(({ hint }) => hint ?? []));
  return { status, body: { error, message: [message, ...hints].join(" "), details: errors } };
}

/** `X-SOP-Token` holds `opensopToken`, or any token that the REST API takes, with the same rights. */
async function identify(
  { sop }: Orchestrator,
  header: HeaderReader,
  gate: (header: HeaderReader) => Promise<Caller>,
): Promise<Caller> {
  const sent = header("x-sop-token")?.trim();
  const caller = await gate((name) =>
    name === "authorization" && sent ? `Bearer ${sent}` : header(name),
  ).catch((error) => {
    if (error instanceof Problem && error.code === "UNAUTHENTICATED") return undefined;
    throw error;
  });
  // With `opensopToken` set, these routes are closed even where the others are open.
  if (caller && (caller.scopes !== null || !sop.token)) return caller;
  if (sop.token && sent && sameSecret(sent, sop.token))
    return { name: "agent", tenant: DEFAULT_TENANT, scopes: null };
  throw new Problem("UNAUTHENTICATED", "Send a valid token in the header X-SOP-Token.");
}

export const dialect: Dialect<Orchestrator> = {
  prefix: "/sop",
  identify,
  refusal: replyTo,
  refusalSchema: Type.Object({ error: Type.String(), message: Type.String() }, { title: "SopError" }),
};
