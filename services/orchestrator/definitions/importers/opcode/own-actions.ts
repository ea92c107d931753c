import { asText, isJsonObject, type Json, type JsonObject, pointer } from "@waybill/protocol";
import { NULL, placeholder, RESULT } from "../cel.ts";
import type { ActionTranslator, Doing } from "./actions.ts";
import { translateExpr } from "./expr/translate.ts";
import { free, hasPlaceholder, pick, text, word } from "./params.ts";
import { template } from "./placeholders.ts";
import { CONTEXT_DATA, RUN_ID, type Scope } from "./scope.ts";
import { versionFromOpcode, workflowNameOf } from "./templates.ts";

/** The type of the event that `workflow.notify` emits, with `{message, data}`. */
export const NOTIFY_EVENT = "workflow.notify";

const LEVELS = new Set<Json>(["debug", "info", "warn", "error"]);
const NOTHING: Doing = { set: null };

function refused(at: string, message: string, hint: string, { notes }: Scope): Doing {
  notes.refuse(at, message, hint);
  return NOTHING;
}

/** The first of these parameters that is given. */
function firstOf(params: JsonObject, ...names: string[]): [name: string, value: Json] | undefined {
  const name = names.find((each) => (params[each] ?? "") !== "");
  return name === undefined ? undefined : [name, params[name] ?? null];
}

const evaluate: ActionTranslator = ({ expression, data }, at, scope) => {
  const path = `${at}/expression`;
  if (typeof expression !== "string") return refused(path, "is required", "Give it as text.", scope);
  const source = data === undefined ? NULL : RESULT;
  const output = {
    result: placeholder(scope.notes.at(path, NULL, () => translateExpr(expression, source, scope))),
  };
  scope.notes.mark(output, at, { result: "/expression" });
  return data === undefined ? { set: output } : { set: template(data, `${at}/data`, "free", scope), output };
};

const run: ActionTranslator = ({ template_name: name, version, params }, at, scope) => {
  if (typeof name !== "string" || name === "")
    return refused(`${at}/template_name`, "must be the name of a workflow", "Give it as text.", scope);
  return {
    workflow: hasPlaceholder(name)
      ? asText(template(name, `${at}/template_name`, "text", scope))
      : workflowNameOf(name),
    version: typeof version === "string" ? versionFromOpcode(version) : undefined,
    with: template(params ?? {}, `${at}/params`, "free", scope),
  };
};

/** Published examples say `event` or `signal` for the type, and `data` for the payload. */
const emit: ActionTranslator = (params, at, scope) => {
  const [typeKey, type] = firstOf(params, "event_type", "event", "signal") ?? ["event_type", scope.at.name];
  const [payloadKey, payload] = firstOf(params, "payload", "data") ?? ["payload", undefined];
  const spaceless = typeof type === "string" && !hasPlaceholder(type) ? type.replace(/\s/g, "_") : type;
  const input: JsonObject = { eventType: template(spaceless, at + pointer(typeKey), "text", scope) };
  if (payload !== undefined) input.payload = template(payload, at + pointer(payloadKey), "free", scope);
  scope.notes.mark(input, at, { eventType: pointer(typeKey), payload: pointer(payloadKey) });
  return { action: "event.emit", with: input, output: { emitted: true } };
};

/** Published examples put what they want logged beside `message`. */
const log: ActionTranslator = ({ message = "", level = null, data, ...others }, at, scope) => {
  const known = LEVELS.has(level) || hasPlaceholder(level) ? level : level === "warning" ? "warn" : null;
  const input = pick({ message, level: known }, { message: text, level: word }, at, scope);
  const beside = template(others, at, "free", scope) as JsonObject;
  const given = data === undefined ? undefined : template(data, `${at}/data`, "free", scope);
  const merged = isJsonObject(given) || given === undefined ? given : { data: given };
  const logged = Object.keys(beside).length > 0 ? { ...beside, ...merged } : given;
  if (logged !== undefined) input.data = logged;
  return { action: "core.log", with: input };
};

const notify: ActionTranslator = (params, at, scope) => ({
  action: "event.emit",
  with: { eventType: NOTIFY_EVENT, payload: pick(params, { message: text, data: free }, at, scope) },
  output: { notified: true },
});

const fail: ActionTranslator = ({ reason }, at, scope) => {
  const message = template(reason || "The workflow failed on purpose", `${at}/reason`, "text", scope);
  return {
    action: "core.fail",
    with: scope.notes.mark({ code: "NON_RETRYABLE", message }, at, { message: "/reason" }),
  };
};

/** The keys of an object output go into the execution's context, which is what makes an update last. */
const context: ActionTranslator = (params, at, scope) => {
  const { action, workflow_id: id } = params;
  if (id && !/^\$\{\{\s*workflow\.run_id\s*\}\}$/.test(asText(id))) {
    const message = "is ignored, because a workflow has only its own context";
    scope.notes.warn(`${at}/workflow_id`, message, "Write ${{workflow.run_id}}.");
  }
  const own = { workflow_id: placeholder(RUN_ID) };
  if (action === "read") {
    const kept = (key: string, blank: string): JsonObject => ({
      [key]: `\${{ context.?${key}.orValue(${blank}) }}`,
    });
    return { set: { ...own, ...kept(CONTEXT_DATA, "{}"), ...kept("agent_notes", "''") } };
  }
  if (action !== "update")
    return refused(`${at}/action`, "must be read or update", "Write one of the two.", scope);
  const { data, agentNotes } = pick(params, { data: free, agent_notes: word }, at, scope);
  const changes = {
    ...(data ? { [CONTEXT_DATA]: data } : {}),
    ...(agentNotes ? { agent_notes: agentNotes } : {}),
  };
  return { set: scope.notes.mark({ updated: true, ...own, ...changes }, at, { [CONTEXT_DATA]: "/data" }) };
};

/** OPCODE's actions that are something else here. */
export const OWN_ACTIONS = new Map<string, ActionTranslator>([
  ["expr.eval", evaluate],
  ["workflow.run", run],
  ["workflow.emit", emit],
  ["workflow.log", log],
  ["workflow.notify", notify],
  ["workflow.fail", fail],
  ["workflow.context", context],
]);
