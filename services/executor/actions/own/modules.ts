import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Type } from "@sinclair/typebox";
import {
  approximate,
  describeThrown,
  FailureError,
  field,
  fieldErrors,
  type Json,
  type JsonObject,
  Problem,
  parseJson,
  stringifyJson,
} from "@waybill/protocol";
import { StartupError } from "@waybill/runtime";
import type { Action, ActionContext } from "../action.ts";
import { sendOptions } from "../http/actions.ts";
import { sendRequest } from "../http/send.ts";
import type { RequestSpec } from "../http/spec.ts";
import { userSchemas } from "./schemas.ts";

/** `defineAction` sets it. It is in the global registry because a module may load its own copy of Waybill. */
const BRAND = Symbol.for("waybill.action");

const Declaration = Type.Object(
  {
    name: Type.String({
      pattern: "^[A-Za-z0-9_-]+(\\.[A-Za-z0-9_-]+)*$",
      maxLength: 128,
      hint: "Write a dotted name.",
    }),
    version: Type.Optional(Type.Integer({ minimum: 1 })),
    description: Type.Optional(Type.String()),
    input: Type.Optional(field.anyObject()),
    output: Type.Optional(field.anyObject()),
    idempotent: Type.Optional(Type.Boolean()),
    scopes: Type.Optional(Type.Array(Type.String())),
  },
  { additionalProperties: false },
);

type Written = typeof Declaration.static & {
  run(input: Json, context: object): unknown;
  destination?(input: Json): string | undefined;
};

/** The actions that these modules export, singly or in lists. */
export async function loadModules(paths: string[]): Promise<Action[]> {
  const actions: Action[] = [];
  for (const path of paths) {
    const exported: object = await import(pathToFileURL(resolve(path)).href).catch((error: unknown) => {
      throw new StartupError(`Cannot load ${path}, which actionModules names: ${describeThrown(error)}`);
    });
    const found = new Set(
      Object.values(exported)
        .flat()
        .filter((value): value is Written => value?.[BRAND] === true),
    );
    if (found.size === 0)
      throw new StartupError(`${path}, which actionModules names, exports nothing made with defineAction.`);
    for (const written of found) actions.push(adapt(written, path));
  }
  return actions;
}

function adapt({ run, destination, ...declared }: Written, path: string): Action {
  const errors = fieldErrors(Declaration, JSON.parse(JSON.stringify(declared)));
  if (typeof run !== "function") errors.push({ path: "/run", message: "must be a function" });
  if (errors.length > 0)
    throw new StartupError(
      `An action in ${path} is wrong: ${Problem.ofFields("INVALID_REQUEST", errors).message}`,
    );
  const { name, version = 1, description = "", idempotent = false, scopes } = declared;
  const { checked, ...schemas } = userSchemas(name, declared.input, declared.output);
  return {
    ...schemas,
    name,
    version,
    description,
    idempotent,
    scopes,
    destination: destination && ((input) => destination(approximate(input as Json))),
    async run(input, context) {
      let result: unknown;
      try {
        result = await run(approximate(input as Json), contextFor(context));
      } catch (thrown) {
        throw asFailure(thrown);
      }
      return checked(asJson(result));
    },
  };
}

/** What a user's action gets: less than a built-in one, because all of it has to stay as it is. */
function contextFor(context: ActionContext): object {
  const { runId, tenant, effectKey, deadlineAt, signal, secrets, log } = context;
  return {
    runId,
    tenant,
    signal,
    log,
    idempotencyKey: effectKey,
    deadline: deadlineAt === null ? undefined : new Date(deadlineAt),
    secret: (name: string) => secrets.get(name),
    request: async (spec: RequestSpec) =>
      approximate(await sendRequest(spec, sendOptions(context, undefined))),
  };
}

/** As JSON would carry it, so that a Date is the same in the reply as in the store. */
function asJson(result: unknown): Json {
  try {
    return parseJson(stringifyJson(result));
  } catch (error) {
    throw new FailureError({
      code: "ACTION_FAILED",
      message: `The result is not JSON: ${describeThrown(error)}`,
      retryable: false,
    });
  }
}

function asFailure(thrown: unknown): unknown {
  if (!(thrown instanceof Error) || thrown.name !== "ActionError") return thrown;
  const { code, retryable, details } = thrown as Error & JsonObject;
  const known = { code: String(code), message: thrown.message, retryable: retryable === true };
  return new FailureError(details === undefined ? known : { ...known, details: asJson(details) });
}
