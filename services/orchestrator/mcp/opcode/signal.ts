import { Type } from "@sinclair/typebox";
import { excerpt, field, type JsonObject, Problem, suggest } from "@waybill/protocol";
import { opcodeContextValues, type StepLookup } from "../../definitions/importers/opcode/index.ts";
import type { ExecutionView } from "../../executions/views.ts";
import { type Call, RUNS_STEPS } from "../tool.ts";
import { json, lookUpFor, opcodeTool, required, runOf, settled, text } from "./shared.ts";

type StepView = ExecutionView["steps"][number];

interface Signal {
  type: string;
  payload: JsonObject;
  stepId: string | undefined;
  reason: string | null;
  execution: ExecutionView;
  lookUp: StepLookup;
}

export const signal = opcodeTool({
  name: "opcode.signal",
  title: "Signal a run",
  description:
    "decision answers the reasoning step step_id with payload {choice, data}, and resumes the run. cancel ends the " +
    "run, or with step_id withdraws that decision. data adds the payload to the context. retry carries a failed run " +
    "on, and skip passes over step_id. Any type releases a wait whose id is step_id or whose signal is the type.",
  input: Type.Object({
    workflow_id: required("The run's id."),
    signal_type: required("decision, data, cancel, retry, skip, or the signal of a wait step."),
    payload: field.anyObject({ description: "For a decision, {choice, data}." }),
    step_id: text("The step that it is for."),
    agent_id: text("Your name. It must be a decision's target_agent, if that has one."),
    reasoning: text("Why, for the history."),
  }),
  annotations: RUNS_STEPS,
  async run(call, { workflow_id, signal_type, payload, step_id, reasoning }) {
    const execution = await call.orchestrator.executions.get(call.caller, workflow_id);
    const lookUp = await lookUpFor(call, execution);
    const given = { type: signal_type, payload, stepId: step_id || undefined, reason: reasoning || null };
    const decided = await deliver(call, { ...given, execution, lookUp });
    const resumed = decided && {
      resumed: true,
      status: runOf(await settled(call, workflow_id), lookUp).status,
    };
    return json(call, { ok: true, workflow_id, signal_type, ...resumed });
  },
});

/** True if it answered a decision. */
async function deliver(
  { orchestrator: { controls, tasks }, caller }: Call,
  signal: Signal,
): Promise<boolean> {
  const { type, payload, stepId, reason, execution } = signal;
  const { id } = execution;
  const awaited = awaitedSignal(signal);
  if (awaited !== undefined) {
    await controls.signal(caller, id, awaited, payload);
  } else if (type === "decision") {
    const { choice = null, data = null } = payload;
    await tasks.resolve(caller, target(signal, "pending decision", isDecision).taskId ?? "", {
      choice,
      data,
      reason,
    });
    return true;
  } else if (type === "cancel" && stepId === undefined) {
    await controls.cancel(caller, id, { reason });
  } else if (type === "cancel") {
    await controls.skip(caller, id, target(signal, "pending decision", isDecision).id, { reason });
  } else if (type === "skip") {
    await controls.skip(caller, id, target(signal, "step", () => true).id, { reason });
  } else if (type === "retry") {
    await controls.retry(caller, id, {});
  } else if (type === "data") {
    await controls.setContext(caller, id, opcodeContextValues(execution, payload));
  } else {
    await controls.signal(caller, id, type, payload);
  }
  return false;
}

function isDecision({ taskId, endedAt }: StepView): boolean {
  return taskId !== null && endedAt === null;
}

/** The name that releases the wait which this is for. A wait that has yet to begin finds the signal kept. */
function awaitedSignal({ type, stepId, execution, lookUp }: Signal): string | undefined {
  if (execution.endedAt !== null) return undefined;
  const waits = execution.steps.flatMap((step) => {
    const { id, planned } = lookUp(step.id) ?? {};
    const name = step.signal ?? (planned?.work.type === "wait" ? planned.work.config.signal : undefined);
    return name === undefined || step.endedAt !== null ? [] : [{ id, name }];
  });
  const byId = stepId === undefined ? undefined : waits.find(({ id }) => id === stepId);
  const isForAStep = stepId !== undefined && ["decision", "cancel", "skip"].includes(type);
  return (byId ?? (isForAStep ? undefined : waits.find(({ name }) => name === type)))?.name;
}

function target(
  { type, stepId, execution, lookUp }: Signal,
  what: string,
  is: (step: StepView) => boolean,
): StepView {
  const candidates = execution.steps.filter(is);
  const found =
    stepId === undefined ? undefined : candidates.findLast((step) => lookUp(step.id)?.id === stepId);
  if (found) return found;
  const ids = candidates.flatMap((step) => lookUp(step.id)?.id ?? []);
  const hint = ids.length > 0 ? suggest(stepId ?? "", ids) : `The run has no ${what}.`;
  throw stepId === undefined
    ? new Problem("INVALID_REQUEST", `A ${type} signal needs step_id. ${hint}`)
    : new Problem("NOT_FOUND", `There is no ${what} "${excerpt(stepId)}". ${hint}`);
}
