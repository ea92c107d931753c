import { type Static, Type } from "@sinclair/typebox";
import { expectShape, field, type JsonObject, type Page, Problem, parseTime } from "@waybill/protocol";
import { bodyLimits, readDocument, requireScope } from "@waybill/runtime";
import { opcodeSteps, versionToOpcode, workflowNameOf } from "../../definitions/importers/opcode/index.ts";
import type { WorkflowView } from "../../definitions/workflows.ts";
import type { ExecutionSummary } from "../../executions/views.ts";
import { type Call, READS } from "../tool.ts";
import { withoutNulls } from "../tools/report.ts";
import { eventsOf, json, lookUpFor, opcodeTool, runOf, workflowOf } from "./shared.ts";

/** The most records that one query looks at, however few of them match. */
const MAX_SCANNED = 2000;
/** Each of these means reading a whole history. */
const MAX_HISTORIES = 200;

const word = Type.Optional(Type.String());
const Filter = Type.Object({
  status: word,
  agent_id: word,
  name: word,
  since: word,
  workflow_id: word,
  event_type: word,
  step_id: word,
  limit: Type.Optional(Type.Integer({ minimum: 0 })),
});
type Filter = Static<typeof Filter>;

/** Ours, for each status of OPCODE's that is not simply the same. */
const STATUSES: Record<string, string[]> = {
  active: ["running", "waiting"],
  suspended: ["waiting", "paused"],
};

export const query = opcodeTool({
  name: "opcode.query",
  title: "List runs, templates or events",
  description:
    "Filters: workflows take status, agent_id, since and limit (50); templates take name, agent_id and limit (50); " +
    "events need workflow_id or event_type, and take step_id, since and limit.",
  input: Type.Object({
    resource: field.oneOf(["workflows", "templates", "events"]),
    filter: field.maybe(field.anyObject({ description: "`since` is an RFC 3339 time." })),
  }),
  annotations: READS,
  async run(call, { resource, filter: given }) {
    const filter = expectShape(Filter, withoutNulls(given ?? {}) as JsonObject, "INVALID_REQUEST", "/filter");
    if (filter.since && parseTime(filter.since) === undefined)
      throw new Problem(
        "INVALID_REQUEST",
        "filter.since must be an RFC 3339 time, such as 2026-01-31T09:00:00Z.",
      );
    const rows: object[] = [];
    const usual = resource !== "events" ? 50 : filter.event_type ? 100 : Number.POSITIVE_INFINITY;
    for await (const row of { workflows, templates, events }[resource](call, filter)) {
      if (rows.push(withoutNulls(row)) >= (filter.limit || usual)) break;
    }
    return json(call, { [resource]: rows });
  },
});

async function* scan<Item>(
  read: (page: JsonObject) => Promise<Page<Item>>,
  most = MAX_SCANNED,
): AsyncGenerator<Item> {
  let cursor: string | null = null;
  for (let seen = 0; seen < most; seen += 100) {
    const page: Page<Item> = await read({ limit: 100, ...(cursor !== null && { cursor }) });
    yield* page.items;
    cursor = page.nextCursor;
    if (cursor === null) return;
  }
}

function isBefore(time: unknown, { since }: Filter): boolean {
  return Date.parse(String(time)) < (parseTime(since ?? "") ?? 0);
}

async function* workflows(call: Call, filter: Filter): AsyncGenerator<object> {
  const { orchestrator, caller, notifier, waits } = call;
  requireScope(caller, "workflows:read");
  const { status: wanted, agent_id: agent } = filter;
  const ours = wanted ? (Object.hasOwn(STATUSES, wanted) ? STATUSES[wanted] : [wanted]) : undefined;
  const narrowed: JsonObject = ours?.length === 1 && wanted ? { status: wanted } : {};
  const known = new Map<string, WorkflowView>();
  for await (const summary of scan((page) =>
    orchestrator.executions.list(caller, { ...page, ...narrowed }),
  )) {
    if (isBefore(summary.createdAt, filter)) return;
    if (ours && !ours.includes(summary.status)) continue;
    const agent_id = (await notifier.originOf(summary.id))?.agent;
    if (agent && agent !== agent_id) continue;
    const key = `${summary.workflow}@${summary.version}`;
    const workflow = known.get(key) ?? (await workflowOf(call, summary));
    known.set(key, workflow);
    const { status, error } = runOf(
      await waits.until(call, summary.id, 0, () => true),
      opcodeSteps(workflow.source),
    );
    if (wanted && status !== wanted) continue;
    const { name, version, definition } = templateOf(call, workflow);
    const { id, input, parent, createdAt, updatedAt, endedAt }: ExecutionSummary = summary;
    yield {
      id,
      name,
      template_name: name,
      template_version: version,
      definition,
      status,
      agent_id,
      parent_workflow_id: parent?.executionId,
      input_params: input,
      error,
      created_at: createdAt,
      started_at: createdAt,
      completed_at: endedAt,
      updated_at: updatedAt,
    };
  }
}

async function* templates(call: Call, { name, agent_id: agent }: Filter): AsyncGenerator<object> {
  const { orchestrator, caller } = call;
  for await (const latest of scan((page) => orchestrator.workflows.list(caller, page))) {
    if (name && workflowNameOf(name) !== latest.name) continue;
    for (const version of (await orchestrator.workflows.get(caller, latest.name, {})).versions) {
      const template = templateOf(call, await orchestrator.workflows.get(caller, latest.name, { version }));
      if (!agent || template.agent_id === agent) yield template;
    }
  }
}

/** A workflow in another format shows our own definition. */
function templateOf({ context }: Call, workflow: WorkflowView): JsonObject {
  const { name, description, definition, inputs, createdAt } = workflow;
  const reading = workflow.format === "opcode" && readDocument(workflow.source, bodyLimits(context.settings));
  const file = reading && "document" in reading ? (reading.document.value as JsonObject) : {};
  return {
    name,
    description,
    definition,
    input_schema: inputs,
    ...file,
    version: versionToOpcode(workflow.version),
    created_at: createdAt,
    updated_at: createdAt,
  };
}

async function* events(call: Call, filter: Filter): AsyncGenerator<object> {
  const { orchestrator, caller } = call;
  const { workflow_id: id, event_type: type, step_id: step } = filter;
  if (!id && !type)
    throw new Problem("INVALID_REQUEST", "To query events, give filter.workflow_id or filter.event_type.");
  const executions = id
    ? [await orchestrator.executions.get(caller, id)]
    : scan((page) => orchestrator.executions.list(caller, page), MAX_HISTORIES);
  for await (const execution of executions) {
    if (isBefore(execution.updatedAt, filter)) continue;
    const all = await eventsOf(call, execution.id, await lookUpFor(call, execution));
    yield* (type ? all.reverse() : all).filter(
      (event) =>
        (!type || event.event_type === type) &&
        (!step || event.step_id === step) &&
        !isBefore(event.timestamp, filter),
    );
  }
}
