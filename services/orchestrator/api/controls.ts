import type { TSchema } from "@sinclair/typebox";
import { field } from "@waybill/protocol";
import { type ApiRequest, ok, type Route } from "@waybill/runtime";
import { type Controls, SupplyRequest } from "../executions/controls.ts";
import {
  ContextRequest,
  ReasonRequest,
  RetryRequest,
  SkipRequest,
  StepsRequest,
} from "../executions/requests.ts";
import { ExecutionView } from "../executions/views.ts";
import type { Orchestrator } from "../orchestrator.ts";

interface Control {
  method?: "PATCH";
  /** After /api/v1/executions/{id} */
  path: string;
  operation: string;
  summary: string;
  schema?: TSchema;
  /** Whether a request must have a body. */
  required?: boolean;
  apply(controls: Controls, id: string, request: ApiRequest): Promise<ExecutionView>;
}

const CONTROLS: Control[] = [
  {
    path: "/cancel",
    operation: "cancelExecution",
    summary: "Cancel an execution with its runs, tasks and descendants",
    schema: ReasonRequest,
    apply: async (controls, id, { caller, json }) => controls.cancel(caller, id, await json({ empty: {} })),
  },
  {
    path: "/pause",
    operation: "pauseExecution",
    summary: "Start no more steps or attempts",
    schema: ReasonRequest,
    apply: async (controls, id, { caller, json }) => controls.pause(caller, id, await json({ empty: {} })),
  },
  {
    path: "/resume",
    operation: "resumeExecution",
    summary: "Carry on with a paused execution",
    apply: (controls, id, { caller }) => controls.resume(caller, id),
  },
  {
    path: "/retry",
    operation: "retryExecution",
    summary: "Carry on with a failed execution from its failed step",
    schema: RetryRequest,
    apply: async (controls, id, { caller, json }) => controls.retry(caller, id, await json({ empty: {} })),
  },
  {
    path: "/signals/{name}",
    operation: "signalExecution",
    summary: "Send a signal; an Idempotency-Key header makes it safe to repeat",
    schema: field.anyJson(),
    apply: async (controls, id, { caller, param, header, json }) =>
      controls.signal(caller, id, param("name"), await json({ empty: null }), header("idempotency-key")),
  },
  {
    path: "/steps",
    operation: "addSteps",
    summary: "Add steps to a live execution",
    schema: StepsRequest,
    required: true,
    apply: async (controls, id, { caller, json }) => controls.addSteps(caller, id, await json()),
  },
  {
    path: "/steps/{stepId}/skip",
    operation: "skipStep",
    summary: "Skip a step that is open, yet to come, or failed",
    schema: SkipRequest,
    apply: async (controls, id, { caller, param, json }) =>
      controls.skip(caller, id, param("stepId"), await json({ empty: {} })),
  },
  {
    path: "/steps/{stepId}/supply",
    operation: "supplyOutput",
    summary: "Complete a step that is open, yet to come, or failed, with this output",
    schema: SupplyRequest,
    required: true,
    apply: async (controls, id, { caller, param, json }) =>
      controls.supply(caller, id, param("stepId"), await json()),
  },
  {
    method: "PATCH",
    path: "/context",
    operation: "setContext",
    summary: "Set keys of the context",
    schema: ContextRequest,
    required: true,
    apply: async (controls, id, { caller, json }) => controls.setContext(caller, id, await json()),
  },
];

export const controlRoutes: Route<Orchestrator>[] = CONTROLS.map(
  ({ method, path, schema, required, apply, ...words }): Route<Orchestrator> => ({
    ...words,
    method: method ?? "POST",
    path: `/api/v1/executions/{id}${path}`,
    body: schema && { schema, optional: !required },
    replies: { 200: ExecutionView },
    handle: async ({ controls }, request) => ok(await apply(controls, request.param("id"), request)),
  }),
);
