import { type Static, Type } from "@sinclair/typebox";
import { closed, type FieldError, field, MAX_DURATION_MS } from "@waybill/protocol";
import { BadExpression, expressionLanguage } from "@waybill/runtime";
import { checkRequest, requestFields } from "./http/spec.ts";

export const DEFAULT_HEARTBEAT_TIMEOUT_SECONDS = 30;

/** A request that may take its address from the answer to `start`. */
const followUpFields = {
  ...requestFields,
  url: Type.Optional(requestFields.url),
  urlFrom: Type.Optional(Type.String({ description: "CEL over `start`, such as start.headers.location." })),
};

const FollowUp = Type.Object(followUpFields, closed);
export type FollowUp = Static<typeof FollowUp>;

const Poll = Type.Object(
  {
    ...followUpFields,
    success: Type.String({ description: "CEL over the response. True ends the run as succeeded." }),
    failure: Type.Optional(
      Type.String({ description: "CEL over the response. True ends the run as failed." }),
    ),
    result: Type.Optional(
      Type.String({ description: "CEL for the run's result, if not the whole response." }),
    ),
    interval: Type.Optional(field.duration({ default: "1s" })),
    maxInterval: Type.Optional(field.duration({ default: "1m" })),
  },
  closed,
);
export type Poll = Static<typeof Poll>;

const Job = Type.Object(
  {
    heartbeatTimeout: Type.Optional(
      Type.Number({
        minimum: 0,
        maximum: MAX_DURATION_MS / 1000,
        default: DEFAULT_HEARTBEAT_TIMEOUT_SECONDS,
        description: "Seconds. 0 means that only the deadline counts.",
      }),
    ),
    start: Type.Optional(Type.Object(requestFields, closed)),
    poll: Type.Optional(Poll),
    cancel: Type.Optional(FollowUp),
  },
  closed,
);

export const ExternalInput = field.nullable(Job);
export type ExternalInput = Static<typeof ExternalInput>;

export const overStart = expressionLanguage(["start"]);
export const overResponse = expressionLanguage(["status", "headers", "body", "response", "start"]);

export function checkExternal(input: ExternalInput): FieldError[] {
  const { start, poll, cancel } = input ?? {};
  const errors = start ? checkRequest(start, "/start") : [];
  const checkExpression = (compile: typeof overStart, source: string | undefined, path: string): void => {
    try {
      if (source !== undefined) compile(source);
    } catch (error) {
      if (!(error instanceof BadExpression)) throw error;
      errors.push({ path, message: error.message, hint: error.hint });
    }
  };

  for (const [path, request] of Object.entries({ "/poll": poll, "/cancel": cancel })) {
    if (!request) continue;
    errors.push(...checkRequest(request, path));
    if ((request.url === undefined) === (request.urlFrom === undefined)) {
      errors.push({ path, message: "needs either url or urlFrom" });
    } else if (request.urlFrom !== undefined && !start) {
      errors.push({ path: `${path}/urlFrom`, message: "needs a start request to read from" });
    }
    checkExpression(overStart, request.urlFrom, `${path}/urlFrom`);
  }
  for (const key of ["success", "failure", "result"] as const)
    checkExpression(overResponse, poll?.[key], `/poll/${key}`);
  return errors;
}
