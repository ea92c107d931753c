import type { JSONRPCNotification, LoggingLevel } from "@modelcontextprotocol/sdk/types.js";
import {
  asText,
  type EventEnvelope,
  excerpt,
  isJsonObject,
  type Json,
  type JsonObject,
  type Problem,
  w3cTraceId,
} from "@waybill/protocol";
import { type Caller, fromJsonColumn, LOCAL_CALLER, may } from "@waybill/runtime";
import { LRUCache } from "lru-cache";
import { NOTIFY_EVENT } from "../definitions/importers/opcode/index.ts";
import type { Entry } from "../feed/reading.ts";
import { findExecution } from "../store/executions.ts";
import { readHistory } from "../store/history.ts";
import { fit, withDigitsAsText } from "./bounds.ts";
import type { McpParts } from "./mcp.ts";
import type { Session } from "./sessions/session.ts";

const LEVELS: LoggingLevel[] = [
  "debug",
  "info",
  "notice",
  "warning",
  "error",
  "critical",
  "alert",
  "emergency",
];
const MAX_NOTICE_CHARACTERS = 8000;
const MAX_TRACE = 20;

const STATUS_LEVELS = { completed: "info", paused: "notice", cancelled: "warning", failed: "error" } as const;

export const NOTIFIED_TYPES = [
  ...["waybill.task.created", "waybill.task.reminded", NOTIFY_EVENT],
  ...Object.keys(STATUS_LEVELS).map((status) => `waybill.execution.${status}`),
];

export interface Notice {
  position: number;
  message: JSONRPCNotification;
}

type News = { level: LoggingLevel; data: Json } | undefined;

/** The agent that an execution answers to: whoever started it, or its first ancestor. */
interface Origin {
  tenant: string;
  agent: string;
  isChild: boolean;
}

/** Picks from the feed what concerns a session's agents. */
export class Notifier {
  readonly #parts: McpParts;
  readonly #origins = new LRUCache<string, Origin>({ max: 10_000 });

  constructor(parts: McpParts) {
    this.#parts = parts;
  }

  async noticesIn(entries: Entry[], caller: Caller, session: Session): Promise<Notice[]> {
    const { agents, level: least } = await session.interests();
    const notices: Notice[] = [];
    for (const { position, envelope } of entries) {
      const event = fromJsonColumn<EventEnvelope>(envelope);
      const news = await this.#newsOf(event, caller, agents);
      if (news && LEVELS.indexOf(news.level) >= LEVELS.indexOf(least))
        notices.push({ position, message: logMessage(news.level, news.data) });
    }
    return notices;
  }

  async originOf(executionId: string): Promise<Origin | undefined> {
    const known = this.#origins.get(executionId);
    if (known) return known;
    const [first] = await readHistory(this.#parts.context.db, executionId, 0, 1);
    if (first?.type !== "execution.started") return undefined;
    const { tenant, parent } = first.data;
    const above = parent && (await this.originOf(parent.executionId));
    const origin = { tenant, agent: above?.agent ?? first.actor, isChild: parent !== undefined };
    this.#origins.set(executionId, origin);
    return origin;
  }

  /** Others may post events of any type, so an event only says where to look, and the store says what is so. */
  #newsOf(event: EventEnvelope, caller: Caller, agents: string[]): Promise<News> | undefined {
    if (event.type.startsWith("waybill.task."))
      return may(caller, "tasks:read") ? this.#ofTask(event, agents) : undefined;
    if (!may(caller, "executions:read")) return undefined;
    return event.type === NOTIFY_EVENT ? this.#ofWorkflow(event, agents) : this.#ofExecution(event, agents);
  }

  async #ofTask({ type, tenant, data }: EventEnvelope, agents: string[]): Promise<News> {
    const { id } = objectIn(objectIn(data).task);
    const task = await this.#parts.orchestrator.tasks.find(tenant, String(id));
    if (task?.status !== "pending") return undefined;
    const agent = task.assignee ?? (await this.originOf(task.executionId))?.agent;
    if (agent === undefined || !agents.includes(agent)) return undefined;
    const { id: taskId, executionId, workflow, stepId, title, options, expiresAt } = task;
    const message = `A task waits for you: ${title}`;
    const about = { taskId, executionId, workflow, stepId, options, expiresAt };
    return { level: "notice", data: { type: type.replace("waybill.", ""), message, agent, ...about } };
  }

  async #ofExecution({ type, tenant, runId }: EventEnvelope, agents: string[]): Promise<News> {
    const origin = /^[\w-]+$/.test(runId ?? "") ? await this.originOf(runId ?? "") : undefined;
    if (origin?.tenant !== tenant || origin.isChild || !agents.includes(origin.agent)) return undefined;
    const execution = await findExecution(this.#parts.context.db, runId ?? "");
    const status = type.replace("waybill.execution.", "") as keyof typeof STATUS_LEVELS;
    if (execution?.status !== status) return undefined;
    const { id: executionId, workflow, error } = execution;
    const why = error ? `: ${excerpt(error.message, 500)}` : ".";
    const message = `Your execution of ${workflow} ${status === "failed" || status === "completed" ? "has" : "is"} ${status}${why}`;
    const data = { type: `execution.${status}`, message, agent: origin.agent, executionId, workflow };
    return { level: STATUS_LEVELS[status], data };
  }

  /** The event comes from an executor, which knows the trace and the correlation but not the execution. */
  async #ofWorkflow(
    { tenant, traceId, correlationId, data }: EventEnvelope,
    agents: string[],
  ): Promise<News> {
    const query = { traceId: w3cTraceId(traceId), correlationId: correlationId ?? "", limit: MAX_TRACE };
    const { items } = await this.#parts.orchestrator.executions.list({ ...LOCAL_CALLER, tenant }, query);
    for (const { id, workflow } of items.reverse()) {
      const agent = (await this.originOf(id))?.agent;
      if (agent === undefined || !agents.includes(agent)) continue;
      const { message = "", data: payload = null } = isJsonObject(data) ? data : { message: data };
      const told = { type: NOTIFY_EVENT, message: asText(message), data: payload };
      return { level: "info", data: { ...told, agent, executionId: id, workflow, workflow_id: id } };
    }
    return undefined;
  }
}

export function lastWords({ code, message }: Problem): JSONRPCNotification {
  return logMessage("error", { type: "stream.ended", message, code });
}

function logMessage(level: LoggingLevel, told: Json): JSONRPCNotification {
  const { value, cuts } = fit(told, MAX_NOTICE_CHARACTERS);
  const data = withDigitsAsText(cuts.length > 0 ? { ...objectIn(value), cut: cuts } : value);
  return { jsonrpc: "2.0", method: "notifications/message", params: { level, logger: "waybill", data } };
}

function objectIn(value: unknown): JsonObject {
  return isJsonObject(value) ? value : {};
}
