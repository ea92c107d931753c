import { Type } from "@sinclair/typebox";
import { DEFAULT_TENANT, field, isJsonObject, type Json } from "@waybill/protocol";
import { type ApiRequest, parseBody, type Route } from "@waybill/runtime";
import type { Orchestrator } from "../orchestrator.ts";
import { dialect, refusal } from "../sop/dialect.ts";
import { type Address, CancelBody, InstancesQuery, StartBody, SubmitBody } from "../sop/instances.ts";
import type { Sop } from "../sop/sop.ts";

type SopRoute = Omit<Route<Orchestrator>, "handle" | "replies"> & {
  status?: number;
  answer(sop: Sop, request: ApiRequest): Promise<unknown>;
};

const optionalText = (name: string): Route<never>["query"] =>
  Type.Object({ [name]: Type.Optional(Type.String()) });
const addressOf = ({ param }: ApiRequest): Address => ({ name: param("name"), id: param("id") });

/** The first that matches answers, so those with a fixed word come before those with a name in its place. */
const ROUTES: SopRoute[] = [
  {
    method: "GET",
    path: "/sop",
    operation: "sopListProcesses",
    summary: "List the OpenSOP processes",
    answer: (sop, { caller }) => sop.processes.list(caller),
  },
  {
    method: "GET",
    path: "/sop/instances",
    operation: "sopListInstances",
    summary: "List instances, newest first",
    query: InstancesQuery,
    answer: (sop, { caller, query }) => sop.instances.list(caller, query()),
  },
  {
    method: "GET",
    path: "/sop/metrics",
    operation: "sopMetrics",
    summary: "Count the last day's instances",
    answer: (sop, { caller }) => sop.metrics(caller),
  },
  {
    method: "GET",
    path: "/sop/steps/pending",
    operation: "sopPendingSteps",
    summary: "List the steps that wait for a worker",
    query: optionalText("process_name"),
    answer: (sop, { caller, query }) => sop.instances.queue(caller, query().process_name?.toString()),
  },
  {
    method: "POST",
    path: "/sop/processes/register",
    operation: "sopRegister",
    summary: "Register a .sop.yaml file, sent as it is or as {yaml}",
    body: { schema: field.anyJson(), mediaTypes: ["application/json", "application/x-yaml"] },
    status: 201,
    answer: async (sop, request) => sop.processes.register(request.caller, await sourceIn(request)),
  },
  {
    method: "POST",
    path: "/sop/webhooks/{callbackId}",
    operation: "sopCallback",
    summary: "Give a webhook step its outputs",
    body: { schema: field.anyJson(), optional: true },
    selfVerifying: true,
    answer: async (sop, { param, bytes }) => sop.inbound.callback(param("callbackId"), await bytes()),
  },
  {
    method: "POST",
    path: "/sop/triggers/{name}",
    operation: "sopTrigger",
    summary: "Start a process with a signed request",
    query: optionalText("tenant"),
    body: { schema: field.anyJson() },
    selfVerifying: true,
    answer: async (sop, { param, query, headers, bytes }) =>
      sop.inbound.trigger(String(query().tenant ?? DEFAULT_TENANT), param("name"), headers(), await bytes()),
  },
  {
    method: "GET",
    path: "/sop/{name}/schema",
    operation: "sopSchema",
    summary: "Read a process as it was written",
    query: optionalText("version"),
    answer: (sop, { caller, param, query }) =>
      sop.processes.schema(caller, param("name"), query().version?.toString()),
  },
  {
    method: "POST",
    path: "/sop/{name}/start",
    operation: "sopStart",
    summary: "Start an instance, and reply when it pauses or ends",
    body: { schema: StartBody, optional: true },
    status: 201,
    answer: async (sop, { caller, param, json, signal }) =>
      sop.instances.start(caller, param("name"), await json({ empty: {} }), signal()),
  },
  {
    method: "GET",
    path: "/sop/{name}/{id}",
    operation: "sopInstance",
    summary: "Read an instance",
    answer: (sop, request) => sop.instances.get(request.caller, addressOf(request)),
  },
  {
    method: "GET",
    path: "/sop/{name}/{id}/steps",
    operation: "sopSteps",
    summary: "List an instance's steps",
    answer: async (sop, request) => ({
      steps: (await sop.instances.get(request.caller, addressOf(request))).steps,
    }),
  },
  {
    method: "POST",
    path: "/sop/{name}/{id}/steps/{stepId+}/submit",
    operation: "sopSubmit",
    summary: "Give a step its outputs, and reply when the instance next pauses or ends",
    body: { schema: SubmitBody, optional: true },
    async answer(sop, request) {
      const { caller, param, json, signal } = request;
      return sop.instances.submit(
        caller,
        addressOf(request),
        param("stepId"),
        await json({ empty: {} }),
        signal(),
      );
    },
  },
  {
    method: "POST",
    path: "/sop/{name}/{id}/cancel",
    operation: "sopCancel",
    summary: "Cancel an instance",
    body: { schema: CancelBody, optional: true },
    answer: async (sop, request) =>
      sop.instances.cancel(request.caller, addressOf(request), await request.json({ empty: {} })),
  },
];

export const sopRoutes: Route<Orchestrator>[] = ROUTES.map(({ status = 200, answer, ...route }) => ({
  ...route,
  dialect,
  replies: { [status]: field.anyObject({ description: "As OpenSOP's. See docs/opensop.md." }) },
  handle: async ({ sop }, request) => ({ status, body: await answer(sop, request) }),
}));

/** Clients label these loosely, so the content decides: JSON is a wrapper unless it is the file itself. */
async function sourceIn({ bytes }: ApiRequest): Promise<Uint8Array | string> {
  const body = await bytes();
  const start = Buffer.from(body.subarray(0, 256)).toString();
  const wrapper: Json | undefined = /^\s*\{\s*["}]/.test(start) ? parseBody(body, 1000) : undefined;
  const source = isJsonObject(wrapper) && !("process" in wrapper) ? wrapper.yaml : body;
  if (source instanceof Uint8Array ? source.length > 0 : typeof source === "string" && source.trim() !== "")
    return source as Uint8Array | string;
  throw refusal("missing_yaml", 'Send the file as the body, or as {"yaml": "…"}.');
}
