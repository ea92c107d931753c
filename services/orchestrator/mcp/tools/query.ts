import { Type } from "@sinclair/typebox";
import { field, type JsonObject, Problem, publishable, suggest } from "@waybill/protocol";
import { WorkflowDefinition } from "../../definitions/schema/workflow.ts";
import { fits } from "../bounds.ts";
import { GUIDE } from "../guide.ts";
import { type Call, READS } from "../tool.ts";
import { argumentsOf, nativeTool, result, resultOf } from "./native.ts";
import { operate, readActions } from "./neighbours.ts";
import { withoutNulls } from "./report.ts";

const DEFAULT_LIMIT = 25;
/** Left for `next`, so that a page that was made to fit is not cut after all. */
const MARGIN = 500;

interface Page {
  items: object[];
  nextCursor?: unknown;
}

interface Resource {
  filters?: string[];
  /** The filter that must be given. */
  needs?: string;
  limit?: number;
  list?(call: Call, query: JsonObject): Promise<Page>;
  /** With an `id`, or always if there is no list. */
  get?(call: Call, id: string, query: JsonObject): Promise<unknown>;
}

function briefly<Item>(page: { items: Item[] }, brief: (item: Item) => object): Page {
  return { ...page, items: page.items.map((item) => withoutNulls(brief(item))) };
}

const RESOURCES = {
  workflows: {
    filters: ["id", "version"],
    list: async ({ orchestrator, caller }, { version: _, ...page }) =>
      briefly(await orchestrator.workflows.list(caller, page), (workflow) => workflow),
    async get({ orchestrator, caller }, name, query) {
      const { definition, source, ...rest } = await orchestrator.workflows.get(caller, name, query);
      return source ? { ...rest, source } : { ...rest, definition };
    },
  },
  executions: {
    filters: ["workflow", "status", "correlationId", "traceId", "parent"],
    list: async ({ orchestrator, caller }, query) =>
      briefly(await orchestrator.executions.list(caller, query), (execution) => {
        const { id, workflow, version, status, error, correlationId, parent, createdAt, endedAt } = execution;
        return {
          id,
          workflow,
          version,
          status,
          error: error?.message,
          correlationId,
          parent,
          createdAt,
          endedAt,
        };
      }),
  },
  tasks: {
    filters: ["id", "status", "execution", "assignee"],
    list: async ({ orchestrator, caller }, query) =>
      briefly(await orchestrator.tasks.list(caller, query), ({ tenant: _, ...task }) => task),
    get: ({ orchestrator, caller }, id) => orchestrator.tasks.get(caller, id),
  },
  history: {
    filters: ["execution"],
    needs: "execution",
    limit: 100,
    list: ({ orchestrator, caller }, { execution, ...page }) =>
      orchestrator.executions.history(caller, String(execution), page),
  },
  events: {
    filters: ["types", "after"],
    list: ({ orchestrator, caller }, query) => orchestrator.feed.page(caller, query),
  },
  audit: {
    filters: ["actor", "action", "workflow", "execution"],
    list: async ({ orchestrator, caller }, query) =>
      briefly(await orchestrator.audit.list(caller, query), (entry) => entry),
  },
  actions: {
    filters: ["id"],
    limit: 200,
    list: async (call, page) =>
      briefly((await readActions(call, undefined, page)) as { items: JsonObject[] }, (action) => {
        const { name, version, description, disabledBecause } = action;
        return { name, version: version === 1 ? null : version, description, disabledBecause };
      }),
    get: (call, name) => readActions(call, name, {}),
  },
  timeline: {
    filters: ["id"],
    needs: "id",
    limit: 200,
    list: async (call, { id, limit = null }) =>
      (await operate(call, "getCorrelation", { id: String(id) }, { limit })) as unknown as Page,
  },
  schedules: {
    filters: ["workflow"],
    list: ({ orchestrator, caller }, query) => orchestrator.schedules.list(caller, query),
  },
  guide: { get: async () => GUIDE },
  schema: { get: async () => publishable(WorkflowDefinition) },
} satisfies Record<string, Resource>;

const filter = (description: string) => Type.Optional(Type.String({ description }));

export const query = nativeTool({
  name: "query",
  title: "List and look up",
  description: `Reads one resource, with the filters that it takes.
- workflows: all of them, or with id (a name) and version, one with its source.
- actions: what steps can call, or with id (a name), one with its input and output schemas.
- executions: newest first. workflow, status, correlationId, traceId, parent.
- tasks: status, execution, assignee; or id.
- history: all that happened in one execution, in order.
- events: the event feed, oldest first. types, after.
- audit: who did what, newest first. actor, action, workflow, execution.
- timeline: everything around one id (of a correlation, trace, execution, task, run or event), across services.
- schedules: workflow.
- guide: how to write a workflow. schema: the workflow's JSON Schema.`,
  input: argumentsOf({
    resource: field.oneOf(Object.keys(RESOURCES) as (keyof typeof RESOURCES)[]),
    id: filter("One record's id or name."),
    version: filter("Of the workflow. Left out, the latest."),
    workflow: filter("A workflow's name."),
    execution: filter("An execution's id."),
    status: filter('Such as "pending" for tasks, or "failed" for executions.'),
    assignee: filter("An agent's name."),
    actor: filter("The name of an agent or a token."),
    action: filter("Such as task.resolved or workflow.registered."),
    correlationId: filter("The one that an execution was started with."),
    traceId: filter("A W3C trace id."),
    parent: filter("Only the children of this execution."),
    types: filter("Event types, separated by commas; * stands for any characters."),
    after: filter('An event\'s cursor, "oldest" or "now".'),
    limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 1000, description: "The most items." })),
    cursor: filter("The nextCursor of the page before."),
  }),
  output: resultOf({
    items: Type.Optional(Type.Array(field.anyObject())),
    nextCursor: field.maybe(Type.String()),
    item: Type.Optional(field.anyJson({ description: "For one record." })),
  }),
  annotations: READS,

  async run(call, { resource: name, limit: asked, cursor, ...given }) {
    const resource: Resource = RESOURCES[name];
    const filters = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== ""));
    checkFilters(name, resource, Object.keys(filters));
    const { id, ...others } = filters;
    const { list, get } = resource;
    if (get && (id !== undefined || !list)) {
      const rest = `read_value {of: "${name.replace(/s$/, "")}", id, path} gives any of these; leave /item out of the path.`;
      const readable = name === "workflows" || name === "tasks";
      return result(call, { item: await get(call, id ?? "", others) }, readable ? rest : "");
    }

    // A page that is too long is asked for again, shorter, so that its cursor passes over nothing.
    for (let limit = asked ?? resource.limit ?? DEFAULT_LIMIT; ; ) {
      const page = (await list?.(call, { ...filters, limit, ...(cursor && { cursor }) })) ?? { items: [] };
      const count = Math.min(limit, page.items.length);
      if (count <= 1 || fits(page, call.budget - MARGIN)) {
        const next = page.nextCursor
          ? `There are more: call again with cursor: "${page.nextCursor}".`
          : undefined;
        return result(call, { ...page, next });
      }
      limit = Math.floor(count / 2);
    }
  },
});

function checkFilters(name: string, { filters = [], needs }: Resource, given: string[]): void {
  const errors = given
    .filter((key) => !filters.includes(key))
    .map((key) => ({
      path: `/${key}`,
      message: `is not a filter of ${name}`,
      hint: key === "id" && name === "executions" ? "Use get_execution." : suggest(key, filters),
    }));
  if (needs && !given.includes(needs))
    errors.push({ path: `/${needs}`, message: `is required for ${name}`, hint: "Add it." });
  if (errors.length > 0) throw Problem.ofFields("INVALID_REQUEST", errors);
}
