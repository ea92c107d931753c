import { Type } from "@sinclair/typebox";
import { field, type JsonObject, Problem } from "@waybill/protocol";
import { may } from "@waybill/runtime";
import {
  opcodeContext,
  opcodeDecision,
  opcodeSource,
  versionFromOpcode,
  versionToOpcode,
  workflowNameOf,
} from "../../definitions/importers/opcode/index.ts";
import { parseWorkflow } from "../../definitions/read.ts";
import { type Call, READS, RUNS_STEPS, type Tool, textResult } from "../tool.ts";
import { withoutLine } from "../tools/define.ts";
import { type Situation, situationOf } from "../waits.ts";
import { query } from "./query.ts";
import { eventsOf, json, lookUpFor, opcodeTool, required, runOf, settled, text } from "./shared.ts";
import { signal } from "./signal.ts";

// OPCODE ignores arguments that it does not know, and so these schemas are open.

const agentId = required("Your name. With a token, it must be the token's.");
const object = (description: string) => field.maybe(field.anyObject({ description }));

const define = opcodeTool({
  name: "opcode.define",
  title: "Register a template",
  description: "Registers a workflow template. Each call makes the next version: v1, v2…",
  input: Type.Object({
    name: required("The template's name."),
    definition: field.anyObject({ description: "{steps, timeout, on_timeout, metadata}" }),
    agent_id: agentId,
    description: text("What it does."),
    input_schema: object("A JSON Schema for the params of a run."),
    output_schema: object("Kept, but not applied."),
    triggers: Type.Optional(field.anyJson({ description: "Kept, but not applied." })),
  }),
  annotations: { readOnlyHint: false, destructiveHint: false, openWorldHint: false },
  async run(call, { name, definition, agent_id, description, input_schema, output_schema, triggers }) {
    const { caller, orchestrator, context } = call;
    const template = { name, description, definition, input_schema, output_schema, triggers, agent_id };
    const parsed = parseWorkflow(opcodeSource(template as typeof template & JsonObject), context.settings);
    let registration = await orchestrator.workflows.register(caller, parsed).catch((error: unknown) => {
      if (!(error instanceof Problem && error.extras.errors)) throw error;
      throw Problem.ofFields(error.code, error.extras.errors.map(withoutLine));
    });
    // The same content is a new version there too.
    if (!registration.created && parsed.compiled && /^\d+$/.test(registration.version)) {
      const next = { ...parsed.compiled.definition, version: String(BigInt(registration.version) + 1n) };
      const compiled = { ...parsed.compiled, definition: next };
      registration = await orchestrator.workflows.register(caller, { ...parsed, compiled });
    }
    return json(call, { name, version: versionToOpcode(registration.version) });
  },
});

const run = opcodeTool({
  name: "opcode.run",
  title: "Run a template",
  description: "Runs a registered template, and waits until it has ended or is suspended for a decision.",
  input: Type.Object({
    template_name: required("The template's name."),
    agent_id: agentId,
    version: text("Such as v2. Left out, the latest."),
    params: object("The run's inputs."),
  }),
  annotations: RUNS_STEPS,
  async run(call, { template_name, version, params }) {
    const { caller, orchestrator } = call;
    const request = { input: params ?? {}, version: versionFromOpcode(version) ?? null };
    const { execution } = await orchestrator.executions.start(caller, workflowNameOf(template_name), request);
    const situation = may(caller, "executions:read")
      ? await settled(call, execution.id)
      : situationOf(execution);
    return json(call, runOf(situation, await lookUpFor(call, execution)));
  },
});

const status = opcodeTool({
  name: "opcode.status",
  title: "Read a run",
  description: "A run's status, steps, pending decisions, context and events.",
  input: Type.Object({ workflow_id: required("The run's id.") }),
  annotations: READS,
  async run(call, { workflow_id: id }) {
    const situation = await call.waits.until(call, id, 0, () => true);
    const lookUp = await lookUpFor(call, situation.execution);
    const decisions = await decisionsOf(call, situation);
    return json(call, {
      ...runOf(situation, lookUp),
      pending_decisions: decisions.length > 0 ? decisions : undefined,
      context: opcodeContext(situation.execution),
      events: await eventsOf(call, id, lookUp),
    });
  },
});

/** Those of the children that it waits for too, each under its own `workflow_id`. */
async function decisionsOf(call: Call, situation: Situation): Promise<JsonObject[]> {
  const tasks = await call.waits.tasksOf(call.caller, situation, Number.POSITIVE_INFINITY);
  const decisions: JsonObject[] = [];
  for (const member of situation.family) {
    const own = tasks.filter(({ executionId }) => executionId === member.id);
    const lookUp = own.length > 0 && (await lookUpFor(call, member));
    if (lookUp) decisions.push(...own.map((task) => opcodeDecision(task, member, lookUp)));
  }
  return decisions;
}

const diagram = opcodeTool({
  name: "opcode.diagram",
  title: "Draw a template or a run",
  description: "A diagram of a template, or of a run with its steps' statuses. An image is a PNG in base64.",
  input: Type.Object({
    format: field.oneOf(["ascii", "mermaid", "image"]),
    workflow_id: text("A run's id."),
    template_name: text("A template's name, in place of workflow_id."),
    version: text("Of the template. Left out, the latest."),
    include_status: Type.Optional(field.anyJson({ description: '"false" draws a run without statuses.' })),
  }),
  annotations: READS,
  async run({ orchestrator: { diagrams, executions }, caller }, args) {
    const { workflow_id: id, template_name: name, include_status } = args;
    if (!id && !name) throw new Problem("INVALID_REQUEST", "Give template_name or workflow_id.");
    const format = args.format === "image" ? "png" : args.format;
    const template = async (): Promise<{ workflow: string; version: string | undefined }> =>
      id
        ? executions.get(caller, id)
        : { workflow: workflowNameOf(name ?? ""), version: versionFromOpcode(args.version) };
    const { content } = await (id && String(include_status) !== "false"
      ? diagrams.execution(caller, id, { format })
      : template().then(({ workflow, version }) =>
          diagrams.workflow(caller, workflow, { format, ...(version && { version }) }),
        ));
    return textResult(typeof content === "string" ? content : Buffer.from(content).toString("base64"));
  },
});

export const opcodeTools: Tool[] = [run, status, signal, define, query, diagram];
