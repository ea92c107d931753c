import type { CallToolResult } from "@modelcontextprotocol/sdk/types.js";
import { type Static, type TObject, Type } from "@sinclair/typebox";
import { type JsonObject, type Problem, type ProblemCode, parseJson, stringifyJson } from "@waybill/protocol";
import { LOCAL_CALLER, tenantOf } from "@waybill/runtime";
import {
  type OpcodeRun,
  opcodeEvents,
  opcodeRun,
  opcodeSteps,
  type StepLookup,
} from "../../definitions/importers/opcode/index.ts";
import type { WorkflowView } from "../../definitions/workflows.ts";
import type { ExecutionSummary, HistoryEntry } from "../../executions/views.ts";
import { fit } from "../bounds.ts";
import { type Call, type Tool, textResult } from "../tool.ts";
import { faultLines } from "../tools/native.ts";
import { hasEnded, type Situation } from "../waits.ts";

const CODES: Partial<Record<ProblemCode, string>> = {
  INVALID_REQUEST: "VALIDATION_ERROR",
  INVALID_INPUT: "VALIDATION_ERROR",
  INVALID_WORKFLOW: "VALIDATION_ERROR",
  MISSING_SCOPE: "PERMISSION_DENIED",
  NOT_ASSIGNEE: "PERMISSION_DENIED",
  TASK_ENDED: "CONFLICT",
  EXECUTION_ENDED: "CONFLICT",
  VERSION_CONFLICT: "CONFLICT",
  WRONG_STATE: "INVALID_TRANSITION",
};

export const text = (description: string) => Type.Optional(Type.String({ description }));
export const required = (description: string) => Type.String({ minLength: 1, description });

export function opcodeTool<Input extends TObject>(
  tool: Omit<Tool<Input>, "explain" | "agentArgument">,
): Tool {
  return {
    ...tool,
    agentArgument: "agent_id" in tool.input.properties ? "agent_id" : undefined,
    run: (call, args) => tool.run(call, args as Static<Input>),
    explain(problem: Problem) {
      const faults = faultLines(problem);
      const code = `[${CODES[problem.code] ?? problem.code}]`;
      return faults.length > 0
        ? [`${code} ${problem.toDocument().title}:`, ...faults].join("\n")
        : `${code} ${problem.message}`;
    },
  };
}

/** Programs read these, and expect them whole, so only the limit on any result applies. */
export function json({ context }: Call, body: object): CallToolResult {
  const { value, cuts } = fit(parseJson(stringifyJson(body)), context.settings.maxResultBytes);
  return textResult(stringifyJson(cuts.length > 0 ? { ...(value as JsonObject), cut: cuts } : value));
}

/** Whoever has been shown an execution may know the names of its steps, whatever its other scopes. */
export function workflowOf(call: Call, { workflow, version }: ExecutionSummary): Promise<WorkflowView> {
  return call.orchestrator.workflows.get({ ...LOCAL_CALLER, tenant: tenantOf(call.caller) }, workflow, {
    version,
  });
}

export async function lookUpFor(call: Call, execution: ExecutionSummary): Promise<StepLookup> {
  return opcodeSteps((await workflowOf(call, execution)).source);
}

function isSuspended({ family, tasks }: Situation): boolean {
  const statuses = family.map(({ status }) => status);
  return statuses.includes("paused") || (tasks.length > 0 && !statuses.includes("running"));
}

/** A run is suspended by the decision of a child that it waits for, too. */
export function runOf(situation: Situation, lookUp: StepLookup): OpcodeRun {
  const run = opcodeRun(situation.execution, lookUp);
  return run.status === "active" && isSuspended(situation) ? { ...run, status: "suspended" } : run;
}

/** Waits as OPCODE does: until the run has ended, or nothing is left to do but to decide. */
export function settled(call: Call, id: string): Promise<Situation> {
  return call.waits.until(call, id, Number.POSITIVE_INFINITY, (now) => hasEnded(now) || isSuspended(now));
}

export async function eventsOf(call: Call, id: string, lookUp: StepLookup): Promise<JsonObject[]> {
  const history: HistoryEntry[] = [];
  for (let cursor: string | null = "0"; cursor !== null; ) {
    const { items, nextCursor } = await call.orchestrator.executions.history(call.caller, id, { cursor });
    history.push(...items);
    cursor = nextCursor;
  }
  return opcodeEvents(id, history, lookUp);
}
