import { Type } from "@sinclair/typebox";
import { field } from "@waybill/protocol";
import { type Action, type ActionContext, defineAction } from "../action.ts";
import { headerSafe } from "./encode.ts";
import { isExpected, type SendOptions, sendRequest, statusFailure } from "./send.ts";
import { checkRequest, requestFields } from "./spec.ts";

/** For a run with no deadline: long enough for slow work, yet a dead peer does not hold it for ever. */
const DEFAULT_TIMEOUT_MS = 3_600_000;

const Response = Type.Object({
  status: Type.Integer(),
  headers: field.anyObject({ description: "Names are lower case." }),
  body: field.anyJson(),
  bodyEncoding: Type.Optional(Type.Literal("base64")),
});

export function effectHeaders(effectKey: string, traceparent: string): Record<string, string> {
  return { "Idempotency-Key": headerSafe(effectKey), traceparent };
}

export function sendOptions(context: ActionContext, timeoutMs: number | undefined): SendOptions {
  const { http, signal, effectKey, traceparent, maxResultBytes } = context;
  return {
    http,
    signal,
    timeoutMs,
    headers: effectHeaders(effectKey, traceparent),
    maxResponseBytes: maxResultBytes,
  };
}

function httpAction(name: string, description: string, only?: "GET" | "POST"): Action {
  const method = only ? Type.Optional(field.oneOf([only, only.toLowerCase()])) : requestFields.method;
  return defineAction({
    name,
    version: 1,
    description,
    input: Type.Object({ ...requestFields, method }, { additionalProperties: false }),
    output: Response,
    idempotent: only === "GET",
    check: (input) => checkRequest(input),
    destination: ({ url }) => new URL(url).origin,
    async run(input, context) {
      const spec = { method: only, ...input };
      const timeoutMs = context.deadlineAt === null ? DEFAULT_TIMEOUT_MS : undefined;
      const response = await sendRequest(spec, sendOptions(context, timeoutMs));
      if (!isExpected(spec, response.status)) throw statusFailure(spec, response);
      return response;
    },
  });
}

export const httpRequest = httpAction("http.request", "Sends an HTTP request.");
export const httpGet = httpAction("http.get", "Sends a GET request.", "GET");
export const httpPost = httpAction("http.post", "Sends a POST request.", "POST");
