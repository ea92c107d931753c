import { createHmac } from "node:crypto";
import { expect } from "vitest";
import { ADMIN, follow, NEVER, populate, succeed, V1 } from "../../console/tenant.ts";
import { client, command, eventFor, eventually } from "../../support/index.ts";
import { toJson } from "./damage.ts";
import {
  EVERY_KIND,
  OPCODE,
  SOP_FORM,
  SOP_MIXED,
  sopCallingBack,
  TEMPLATED,
  TRIGGERED,
  WAITING,
} from "./definitions.ts";

export const SIGNING_SECRET = "a secret for signatures";
export const MCP_HEADERS = {
  "content-type": "application/json",
  accept: "application/json, text/event-stream",
};
export const rpc = (method, params) => ({ jsonrpc: "2.0", id: 1, method, params });

const HELLO = { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: { name: "fuzz", version: "1" } };

const sign = (...parts) =>
  parts.reduce((mac, part) => mac.update(part), createHmac("sha256", SIGNING_SECRET));

function formOf(fields) {
  const texts = Object.entries(fields ?? {}).map(([name, value]) => [
    name,
    typeof value === "string" ? value : toJson(value),
  ]);
  return new URLSearchParams(texts).toString();
}

/** A Slack button's value is JSON inside a string. */
const withValuesAsText = (body) =>
  JSON.parse(JSON.stringify(body), (name, value) => (name === "value" ? toJson(value) : value));

/** A new tenant with one of every kind of record, and what a valid request about them looks like. */
export async function newWorld(url, tenant, taskLinks) {
  const headers = { authorization: `Bearer ${ADMIN}`, "x-tenant": tenant };
  const api = client(url, headers);
  const stored = await populate(api, tenant, tenant);
  const { items: actions } = await succeed(api.get(`${V1}/actions`));
  const session = (await api.post("/mcp", rpc("initialize", HELLO), MCP_HEADERS)).headers["mcp-session-id"];
  const stream = await follow(`${url}/sse`, headers);
  const sessionId = await eventually(() => /sessionId=([^\s&]+)/.exec(stream.text)[1]);
  for (const definition of [WAITING, TEMPLATED, SOP_FORM, sopCallingBack(`${stored.url}/job`)])
    await api.register(definition);

  const failed = await api.runToEnd({
    name: "failing",
    steps: [{ id: "fail", action: "core.fail", with: { message: "No" } }],
  });

  const known = {
    overlap: "1h",
    timeout: "1h",
    delay: "1ms",
    maxDelay: "1s",
    until: "1ms",
    remindAfter: "1h",
    template_name: "waiting",
    startAt: "2020-01-01T00:00:00Z",
    deadline: "2099-01-01T00:00:00Z",
    outputs: { note: "text" },
    tenant,
    sessionId,
    name: "waiting",
    workflow: "waiting",
    version: "1",
    url: stored.url,
    cron: NEVER,
    correlationId: stored.correlationId,
    subscriptionId: stored.subscription,
    timezone: "UTC",
    window: "1h",
    after: "oldest",
    cursor: "1",
    choice: "yes",
    stepId: "hear",
    signal: "go",
    definition: TRIGGERED,
    steps: [{ id: "more", set: 1 }],
    workflows: stored.poll.workflows,
    holding: [stored.held],
    wait: 0,
  };
  /** A path's parameter, by the segment before it. */
  const after = {
    deliveries: stored.delivery,
    outbox: stored.delivery,
    schedules: stored.schedule,
    workers: stored.worker,
    subscriptions: stored.subscription,
    secrets: stored.secret,
    correlations: stored.correlationId,
    workflows: "waiting",
    webhooks: tenant,
    signals: "go",
    steps: "hear",
    actions: "core.echo",
  };

  let link = {};

  /** Puts a new execution in the place of one that may have been answered or ended. */
  async function renew() {
    const { id } = await succeed(api.post(`${V1}/workflows/waiting/executions`, {}));
    const { runId } = await api.step(id, "job", { runId: expect.any(String) });
    const { taskId } = await api.step(id, "ask", { taskId: expect.any(String) });
    Object.assign(known, { id, execution: id, executionId: id, workflow_id: id, runId, taskId });
    Object.assign(after, { executions: id, runs: runId, tasks: taskId, answer: taskId });
    const { extensions } = await taskLinks.addTo({
      tenant,
      extensions: { answerer: { taskId, name: "reader" } },
    });
    link = Object.fromEntries(new URL(extensions.taskLink).searchParams);
  }

  let sop = {};
  async function renewSop() {
    const { id } = await succeed(api.post("/sop/form/start", {}));
    const calling = await succeed(api.post("/sop/calling/start", {}));
    const { items } = await succeed(api.get(`${V1}/tasks?execution=${calling.id}`));
    sop = { name: "form", id, stepId: "ask", callbackId: items[0].assignee.slice(-36) };
  }
  await Promise.all([renew(), renewSop()]);

  /** What a schema cannot say, by operation. `encode` and `sign` are applied after the damage. */
  function samples(random, instance) {
    const mcp = { ...MCP_HEADERS, "mcp-session-id": session };
    const message = () =>
      random.pick([
        rpc("initialize", HELLO),
        rpc("resources/read", { uri: "waybill://guide" }),
        rpc("logging/setLevel", { level: "info" }),
        rpc("tools/call", { name: "query", arguments: { resource: "tasks" }, _meta: { progressToken: 1 } }),
        { jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 1 } },
        [rpc("ping", {})],
      ]);
    const commandTo = (sent) => {
      const optional = {
        correlationId: "order",
        idempotencyKey: sent.id,
        timeoutSeconds: 60,
        deadline: "2099-01-01T00:00:00Z",
        extensions: { effectKey: sent.id },
      };
      return { parameters: { trn: sent.target }, body: { ...sent, ...optional } };
    };
    const signed = (bytes) => ({ "x-signature": sign(bytes).digest("hex") });
    return {
      retryExecution: () => ({ parameters: { id: failed.id } }),
      decide_task: () => ({ body: { id: known.taskId, choice: "yes", data: { note: "text" }, wait: 0 } }),
      sopRegister: () => ({ body: SOP_MIXED }),
      sopTrigger: () => ({ query: { tenant }, body: { note: "text" }, sign: signed }),
      "opcode.define": () => ({ body: { name: "imported", agent_id: "agent", definition: OPCODE } }),
      query: () => ({
        body: random.pick([
          instance(),
          { resource: instance().resource, limit: 1 },
          { resource: "timeline", id: known.id },
        ]),
      }),
      startExecution: () => ({
        parameters: { name: "templated" },
        body: { ...instance(), input: { text: "text", time: "1ms", list: [1] } },
      }),
      executeAction() {
        const { name, input } = random.pick(actions);
        return commandTo(command(name, instance(input), { tenant }));
      },
      executeActions() {
        const { name, input } = random.pick(actions);
        return { body: { commands: [{ command: command(name, instance(input), { tenant }) }] } };
      },
      receiveEvents: () => ({
        body: {
          events: [{ event: eventFor(command("core.echo", {}, { tenant }), "succeeded", {}), copy: true }],
        },
      }),
      executeWorkflow: () =>
        commandTo(command("", {}, { tenant, target: `trn:openact:${tenant}:workflow/waiting` })),
      completeRun: () => ({
        body: random.pick([
          { status: "succeeded", result: { a: 1 } },
          {
            status: "failed",
            error: { code: "NO", message: "No", retryable: true, details: { retryAfterMs: 1 } },
          },
        ]),
      }),
      receiveEvent: () => {
        const ending = random.pick(["succeeded", "failed", "timed_out"]);
        const data = { result: 1, error: { code: "NO", message: "No" } };
        return {
          body: eventFor(command("core.external", {}, { tenant }), ending, data, { runId: known.runId }),
        };
      },
      registerWorkflow: () => ({
        body: random.pick([EVERY_KIND, TRIGGERED, { ...TEMPLATED, name: "other" }]),
      }),
      registerCodeWorkflow: () => ({ body: { ...instance(), name: "coded" } }),
      resolveTask: () => ({ body: { choice: "yes", data: { note: "text", count: 1 }, reason: "Why not" } }),
      replaySubscription: () => ({
        body: random.pick([{ after: "oldest" }, { since: "2020-01-01T00:00:00Z" }]),
      }),
      checkpointWorker: () => ({
        body: {
          checkpoints: instance().checkpoints.map((checkpoint) => ({ ...checkpoint, ...stored.held })),
        },
      }),
      receiveWebhook: () => ({ body: { order: 7 }, sign: signed }),
      receiveSlackInteraction: () => ({
        body: {
          user: { id: "U1" },
          actions: [
            { action_id: "waybill_answer:0", value: { tenant, taskId: known.taskId, choice: "yes" } },
          ],
          response_url: stored.url,
        },
        encode: (body) => formOf({ payload: withValuesAsText(body) }),
        sign(bytes) {
          const time = String(Math.floor(Date.now() / 1000));
          const signature = `v0=${sign(`v0:${time}:`, bytes).digest("hex")}`;
          return { "x-slack-request-timestamp": time, "x-slack-signature": signature };
        },
      }),
      showTaskPage: () => ({ query: link }),
      submitTaskPage: () => ({ query: link, body: { choice: "yes", "data.count": "1" }, encode: formOf }),
      postMcp: () => ({ headers: mcp, body: message() }),
      postMcpSse: () => ({ query: { sessionId }, body: message() }),
      listenMcp: () => ({ headers: mcp }),
      endMcpSession: () => ({ headers: mcp }),
    };
  }

  return {
    api,
    headers,
    known,
    samples,
    renew: ({ path }) => (path.startsWith("/sop") ? renewSop() : renew()),
    parameter: ({ path }, name, before) =>
      (path.startsWith("/sop") ? sop[name] : after[before]) ?? known[name] ?? "text",
  };
}
