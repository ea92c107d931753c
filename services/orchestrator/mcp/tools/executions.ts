import { Type } from "@sinclair/typebox";
import { field, type Json, Problem } from "@waybill/protocol";
import { may } from "@waybill/runtime";
import { StartRequest } from "../../executions/requests.ts";
import type { ExecutionView } from "../../executions/views.ts";
import { type Call, READS, RUNS_STEPS } from "../tool.ts";
import { hasEnded, needsAttention } from "../waits.ts";
import { agent, argumentsOf, executionId, nativeTool, result, resultOf } from "./native.ts";
import { DEFAULT_WAIT_SECONDS, followUp, report, reportFields, waitFor } from "./report.ts";

// Some clients refuse a schema whose `type` is a list.
const text = (description: string) => Type.Optional(Type.String({ description }));
// Given no type, models tend to send JSON inside a string.
const anyOf = ["object", "array", "string", "number", "boolean", "null"].map((type) => ({
  type,
  ...(type === "array" && { items: {} }),
}));
const value = (description: string) => Type.Optional(field.anyJson({ anyOf, description }));
const { idempotencyKey, correlationId, startAt, deadline } = StartRequest.properties;
const described = ({ description }: { description?: string }) => text(description ?? "");

const output = resultOf(reportFields);
const wait = waitFor(DEFAULT_WAIT_SECONDS);

export const runWorkflow = nativeTool({
  name: "run_workflow",
  title: "Run a workflow",
  description:
    "Starts an execution of a registered workflow, and waits until it ends or needs an answer. Each call starts " +
    "another unless it repeats an idempotencyKey; to go on waiting, use get_execution.",
  input: argumentsOf({
    name: Type.String({ description: "The workflow's." }),
    input: value("Usually an object. Checked against its `inputs`."),
    version: text("Left out, the latest."),
    idempotencyKey: described(idempotencyKey),
    correlationId: described(correlationId),
    startAt: text(`RFC 3339. ${startAt.description}`),
    deadline: text(`RFC 3339. ${deadline.description}`),
    wait,
    agent,
  }),
  output,
  annotations: RUNS_STEPS,
  async run(call, { name, wait = DEFAULT_WAIT_SECONDS, agent: _, ...request }) {
    const { execution, replayed } = await call.orchestrator.executions.start(call.caller, name, request);
    return report(call, await followUp(call, execution, wait), replayed ? { replayed } : {});
  },
});

export const getExecution = nativeTool({
  name: "get_execution",
  title: "Read an execution",
  description:
    "An execution's status, output or error, steps, and the tasks and signals that it waits for. Can wait for a change.",
  input: argumentsOf({
    id: executionId,
    wait: waitFor(0),
    until: Type.Optional(
      field.oneOf(["attention", "end"], {
        description: 'With "end", a task, a signal or a pause does not end the wait.',
      }),
    ),
    agent,
  }),
  output,
  annotations: READS,
  run: async (call, { id, wait = 0, until }) =>
    report(call, await call.waits.until(call, id, wait * 1000, until === "end" ? hasEnded : needsAttention)),
});

export const decideTask = nativeTool({
  name: "decide_task",
  title: "Answer a task",
  description:
    "Answers a pending task, and waits until its execution ends or needs another answer. The first answer is " +
    "final. A task with an assignee takes an answer only from that agent.",
  input: argumentsOf({
    id: Type.String({ description: "The task's id." }),
    choice: text("One of the task's options, if it has any."),
    data: value("What the task's form asks for, if it has one."),
    reason: text("Why, for the history."),
    wait,
    agent,
  }),
  output: resultOf({
    answered: field.anyObject({ description: "{taskId, choice, decidedBy}" }),
    ...Type.Partial(Type.Object(reportFields)).properties,
  }),
  annotations: RUNS_STEPS,
  async run(call, { id, wait = DEFAULT_WAIT_SECONDS, agent: _, ...resolution }) {
    const { executionId, answer } = await call.orchestrator.tasks.resolve(call.caller, id, resolution);
    const answered = { taskId: id, choice: answer?.choice, decidedBy: answer?.decidedBy };
    if (!may(call.caller, "executions:read")) return result(call, { answered, id: executionId });
    return report(call, await call.waits.until(call, executionId, wait * 1000, needsAttention), { answered });
  },
});

export const sendSignal = nativeTool({
  name: "send_signal",
  title: "Send a signal",
  description:
    "Sends a named signal to an execution, and waits until it ends or needs another answer. A signal that comes " +
    "before the step that waits for it is kept. For a task, use decide_task.",
  input: argumentsOf({
    id: executionId,
    name: Type.String({ description: "The signal's name." }),
    body: value("Becomes the waiting step's output."),
    idempotencyKey: text("Makes it safe to send again."),
    wait,
    agent,
  }),
  output,
  annotations: RUNS_STEPS,
  async run(call, { id, name, body = null, idempotencyKey, wait = DEFAULT_WAIT_SECONDS }) {
    const view = await call.orchestrator.controls.signal(call.caller, id, name, body, idempotencyKey);
    return report(call, await followUp(call, view, wait));
  },
});

const ACTIONS = ["cancel", "pause", "resume", "retry", "skip", "supply", "set_context", "add_steps"] as const;

export const controlExecution = nativeTool({
  name: "control_execution",
  title: "Steer or repair an execution",
  description:
    "cancel ends it for good, with its runs, tasks and children, and runs its compensations. pause starts no more " +
    "steps until resume. retry carries a failed one on from its failed step. skip passes over `step`, and " +
    "supply completes it with `output`. set_context sets `values` in its context. add_steps puts `steps` after its last.",
  input: argumentsOf({
    id: executionId,
    action: field.oneOf(ACTIONS),
    reason: text("For cancel, pause and skip: why, for the history."),
    step: text("For skip and supply: the step's id, as the execution shows it."),
    force: Type.Optional(
      Type.Boolean({ description: "For retry and skip: carry on even though steps have been compensated." }),
    ),
    output: Type.Optional(field.anyJson({ description: "For supply." })),
    values: Type.Optional(field.anyObject({ description: "For set_context." })),
    steps: Type.Optional(Type.Array(field.anyObject(), { description: "For add_steps: as in a workflow." })),
    wait,
    agent,
  }),
  output,
  annotations: RUNS_STEPS,
  async run(call, { wait = DEFAULT_WAIT_SECONDS, ...order }) {
    return report(call, await followUp(call, await control(call, order), wait));
  },
});

interface Order {
  id: string;
  action: (typeof ACTIONS)[number];
  reason?: string;
  step?: string;
  force?: boolean;
  output?: Json;
  values?: Json;
  steps?: Json;
}

function control({ orchestrator: { controls }, caller }: Call, order: Order): Promise<ExecutionView> {
  const { id, action, reason = null, force = null } = order;
  const needed = <Key extends "step" | "values" | "steps">(key: Key): NonNullable<Order[Key]> => {
    const value = order[key];
    if (value !== undefined && value !== null) return value;
    throw Problem.ofFields("INVALID_REQUEST", [{ path: `/${key}`, message: `is required for ${action}` }]);
  };
  switch (action) {
    case "cancel":
      return controls.cancel(caller, id, { reason });
    case "pause":
      return controls.pause(caller, id, { reason });
    case "resume":
      return controls.resume(caller, id);
    case "retry":
      return controls.retry(caller, id, { force });
    case "skip":
      return controls.skip(caller, id, needed("step"), { reason, force });
    case "supply":
      return controls.supply(caller, id, needed("step"), { output: order.output ?? null });
    case "set_context":
      return controls.setContext(caller, id, needed("values"));
    case "add_steps":
      return controls.addSteps(caller, id, { steps: needed("steps") });
  }
}
