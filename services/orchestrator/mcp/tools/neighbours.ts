import { isJsonObject, type Json, type JsonObject, Problem, type ProblemCode } from "@waybill/protocol";
import { bearer, requireScope } from "@waybill/runtime";
import { parseLeniently } from "../../commands/http-link.ts";
import type { Call } from "../tool.ts";

const TIMEOUT_MS = 5000;
const MAX_REPLY_BYTES = 16 * 1024 * 1024;

/** Calls an operation of the process's REST API that is not the orchestrator's own. */
export async function operate(
  { api, caller }: Call,
  operation: string,
  params: Record<string, string>,
  query: JsonObject,
): Promise<JsonObject> {
  const { body } = await api(caller, {
    operation,
    params,
    query,
    headers: {},
    body: undefined,
    signal: undefined,
  });
  return body as JsonObject;
}

/** A page of the default executor's actions, or the one with that name. */
export async function readActions(
  call: Call,
  name: string | undefined,
  page: JsonObject,
): Promise<JsonObject> {
  const { executorUrl, token, executorToken = token, maxDepth } = call.context.settings;
  if (!executorUrl)
    return name === undefined
      ? operate(call, "listActions", {}, page)
      : operate(call, "getAction", { name }, {});

  requireScope(call.caller, "actions:read");
  if (name !== undefined && !/^\w[\w.@/-]*$/.test(name))
    throw new Problem("UNKNOWN_ACTION", "That is not the name of an action.");
  const url = new URL(
    `${executorUrl.replace(/\/+$/, "")}/api/v1/actions${name ? `/${encodeURIComponent(name)}` : ""}`,
  );
  for (const [key, value] of Object.entries(page)) url.searchParams.set(key, String(value));
  const request = { url, method: "GET", headers: bearer(executorToken), timeoutMs: TIMEOUT_MS };
  const reply = await call.http
    .send({ ...request, maxResponseBytes: MAX_REPLY_BYTES })
    .catch(() => undefined);
  const body: Json = reply ? parseLeniently(reply.body, maxDepth) : null;
  if (isJsonObject(body) && reply?.status === 200) return body;
  if (isJsonObject(body) && body.code === "UNKNOWN_ACTION")
    throw new Problem(body.code as ProblemCode, String(body.detail));
  const why = reply ? `answered ${reply.status}` : "cannot be reached";
  throw new Problem("NOT_FOUND", `The executor at ${url.host} ${why}, so its actions cannot be listed.`);
}
