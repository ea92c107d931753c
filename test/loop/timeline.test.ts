import { defineWorkflow, Waybill } from "@waybill/sdk";
import { expect, onTestFinished, test } from "vitest";
import { command, eventFor, eventually, freePort, serve, standIn } from "../support/index.ts";
import { apart, lookUp, pathTo, settled, together, tokenFor } from "./insight-support.ts";

const TRACE = "0af7651916cd43dd8448eb211c80319c";
const TRACEPARENT = `00-${TRACE}-b7ad6b7169203331-01`;

test.each([
  ["in one process", together],
  ["apart", apart],
])("every id leads to the same timeline, with the services %s", async (_name, layout) => {
  const { orchestrator, executor } = await layout();
  const partner = await standIn();
  const flaky = await standIn(() => ({ status: flaky.requests.length === 1 ? 503 : 200 }));
  await orchestrator.post("/api/v1/subscriptions", {
    url: partner.url,
    types: ["waybill.execution.completed"],
  });
  await orchestrator.register({ name: "child", steps: [{ id: "echo", action: "core.echo", with: 1 }] });
  await orchestrator.register({
    name: "order",
    steps: [
      { id: "fetch", action: "http.get", with: { url: flaky.url }, retry: { max: 1, delay: "1ms" } },
      { id: "each", forEach: "[1]", steps: [{ id: "call", workflow: "child" }] },
      { id: "review", task: { title: "Ship it?", options: ["yes"] } },
      { id: "job", action: "core.external" },
    ],
  });
  const correlationId = "order/7 é?";
  const started = await orchestrator.post(
    "/api/v1/workflows/order/executions",
    { correlationId },
    { traceparent: TRACEPARENT },
  );
  const { id } = started.body;
  const task = await eventually(async () => {
    const waiting = (await lookUp(orchestrator, id)).body.items.find(({ kind }) => kind === "task");
    expect(waiting).toMatchObject({ name: "Ship it?", status: "pending", tone: "active", endedAt: null });
    return waiting;
  });
  await orchestrator.post(`/api/v1/tasks/${task.taskId}/resolve`, { choice: "yes" });
  const { runId } = await orchestrator.step(id, "job", { runId: expect.any(String) });
  const run = `/api/v1/orchestrator/runs/${runId}`;
  await executor.post(`${run}/heartbeat`, { phase: "packing", progress: 0.5 });
  await executor.post(`${run}/completion`, { status: "succeeded", result: "sent" });
  expect((await executor.post(`${run}/completion`, { status: "failed", error: "late" })).status).toBe(409);
  await eventually(() => expect(partner.requests).toHaveLength(2));

  const timeline = await settled(orchestrator, correlationId);
  const { items } = timeline;
  expect(timeline).toMatchObject({ tenant: "default", correlationId, truncated: false, warnings: [] });
  expect(items.filter(({ parentId }) => parentId === null)).toMatchObject([{ executionId: id, tone: "ok" }]);
  expect(items.map((item) => pathTo(timeline, item))).toEqual(
    expect.arrayContaining([
      "execution > step > attempt > command > run > event > delivery > delivery-attempt",
      "execution > step > step > command > execution > step > command > run > completion",
      "execution > step > task",
      "execution > step > command > delivery > delivery-attempt",
      "execution > step > command > run > heartbeat",
      "execution > event > delivery > delivery-attempt",
    ]),
  );
  for (const item of items) expect(item.depth).toBe(pathTo(timeline, item).split(">").length - 1);
  expect(items.filter(({ kind }) => kind === "attempt")).toMatchObject([
    { name: "#1", status: "failed", error: expect.stringContaining("503") },
    { name: "#2", status: "completed", error: null },
  ]);
  expect(items.filter((item) => item.parentId === `run:${runId}`)).toMatchObject([
    { kind: "heartbeat", data: { phase: "packing", progress: 0.5 } },
    { kind: "completion", status: "succeeded", data: { result: "sent" } },
    ...[expect.anything(), expect.anything()],
  ]);
  expect(items).toContainEqual(
    expect.objectContaining({ status: "refused", data: { status: "failed", error: "late" } }),
  );

  const event = items.find((item) => item.kind === "event" && item.runId === runId);
  const webhook = items.findLast(({ data }) => data?.kind === "webhook");
  expect(event.envelope).toMatchObject({ id: event.eventId, data: { output: "sent" } });
  const ids = [
    TRACE,
    TRACEPARENT,
    id,
    task.taskId,
    runId,
    event.eventId,
    event.commandId,
    webhook.deliveryId,
    webhook.eventId,
  ];
  for (const each of ids) {
    const { body } = await lookUp(orchestrator, each);
    expect(body.items.map((item) => item.id).sort(), each).toEqual(items.map((item) => item.id).sort());
  }
});

test("a lone executor shows each attempt of a dead delivery, and keeps the latest heartbeats and no secret", async () => {
  const receiver = await standIn(() => ({ status: 500, body: "down" }));
  const settings = { eventEndpoint: receiver.url, outboxRetryMaxAttempts: 2, outboxRetryInitialMs: 1 };
  const executor = await serve(settings, { services: ["executor"] });
  const taskLink = "http://127.0.0.1/answer/1?tenant=acme&token=link-secret";
  const sent = command(
    "core.external",
    {},
    { tenant: "acme", traceId: "free form", extensions: { taskLink } },
  );
  const { heartbeatUrl, completionUrl, runId } = (await executor.execute(sent)).body;
  await Promise.all(
    Array.from({ length: 24 }, () => executor.post(heartbeatUrl, { progress: "😀".repeat(20) })),
  );
  await executor.post(heartbeatUrl, { phase: "last", progress: { heartbeatUrl } });
  await executor.post(completionUrl, { status: "failed", error: `could not use ${completionUrl}` });

  const timeline = await settled(executor, "free form");
  const ofKind = (kind) => timeline.items.filter((item) => item.kind === kind);
  expect(timeline.tenant).toBe("acme");
  expect(ofKind("command")).toMatchObject([{ parentId: null, envelope: { id: sent.id } }]);
  expect(ofKind("run")).toMatchObject([{ runId, status: "failed", data: { heartbeats: 25 } }]);
  expect(ofKind("heartbeat")).toHaveLength(20);
  expect(ofKind("heartbeat").at(-1).name).toBe("#25 last");
  expect(ofKind("delivery")).toMatchObject([{ status: "dead", error: "HTTP 500 down" }]);
  expect(ofKind("delivery-attempt")).toMatchObject([{ name: "HTTP 500" }, { name: "HTTP 500" }]);
  for (const secret of ["link-secret", new URL(completionUrl).searchParams.get("token")])
    expect(JSON.stringify(timeline)).not.toContain(secret);
});

test("an executor that is routed to is asked, and one that is down or foreign costs only a warning", async () => {
  const routed = await serve({}, { services: ["executor"] });
  const foreign = await standIn(({ method }) =>
    method === "POST" ? { body: { status: "succeeded", result: 1, runId: "theirs" } } : { status: 404 },
  );
  const server = await serve({
    executorRoutes: [
      { actions: "core.echo", url: routed.url },
      { actions: "other.*", url: foreign.url },
      { actions: "down.*", url: `http://127.0.0.1:${await freePort()}` },
    ],
  });
  const steps = ["core.echo", "other.thing", "core.sleep"].map((action, n) => ({
    id: `s${n}`,
    action,
    with: { ms: 0 },
  }));
  const execution = await server.runToEnd({ name: "spread", steps });

  const { status, body } = await lookUp(server, execution.steps[0].runId);
  expect(status).toBe(200);
  expect(body.items.filter(({ kind }) => kind === "run").map(({ name }) => name)).toEqual([
    "core.echo",
    "core.sleep",
  ]);
  expect(body.items.filter(({ kind }) => kind === "command")).toHaveLength(3);
  expect(body.warnings).toHaveLength(2);
  expect(body.warnings.join()).toMatch(/does not offer/);
  expect(body.warnings.join()).toMatch(/ECONNREFUSED/);
  const overview = (await server.get("/api/v1/overview")).body;
  expect(overview).toMatchObject({ runs: { total: 2 }, executions: { total: 1 } });
  expect(overview.warnings).toHaveLength(2);
});

test("a stranger's event with no correlation leads to its deliveries, by its id or its run's", async () => {
  const [server, partner] = [await serve(), await standIn()];
  await server.post("/api/v1/subscriptions", { url: partner.url });
  const event = eventFor(command("core.echo"), "succeeded", {}, { correlationId: null, runId: "theirs" });
  await server.post("/api/v1/stepflow/events", event);
  await eventually(() => expect(partner.requests).toHaveLength(1));
  for (const id of [event.id, "theirs"])
    expect((await settled(server, id)).items).toMatchObject([
      { kind: "event", status: "received", envelope: { id: event.id } },
      { kind: "delivery", status: "delivered" },
      { kind: "delivery-attempt", name: "HTTP 200" },
    ]);
});

test("a token sees its own tenant, and only the kinds that its scopes allow", async () => {
  const server = await serve({ token: "the-administrator-token" });
  const { id, steps } = await server.runToEnd({ name: "w", steps: [{ id: "a", action: "core.echo" }] });
  const { items } = await settled(server, id);
  const as = async (tenant, ...scopes) => server.as(await tokenFor(server, tenant, scopes));

  const stranger = await as("other", "*");
  const event = items.find(({ kind }) => kind === "event");
  for (const each of [id, steps[0].runId, event.eventId, event.commandId, items[0].data.traceId])
    expect((await lookUp(stranger, each)).status, each).toBe(404);
  expect((await stranger.get("/api/v1/overview")).body).toMatchObject({
    tenant: "other",
    runs: { total: 0 },
    executions: { total: 0 },
    deliveries: { total: 0 },
  });

  const reader = await as("default", "runs:read");
  const { body } = await lookUp(reader, id);
  expect(body.items.map((item) => pathTo(body, item))).toEqual([
    "command",
    "command > run",
    "command > run > completion",
  ]);
  expect(body.warnings).toHaveLength(3);
  expect((await reader.get("/api/v1/overview")).body).toMatchObject({
    runs: { total: 1 },
    executions: null,
    outbox: null,
  });
  const writer = await as("default", "executions:write");
  expect((await lookUp(writer, id)).status).toBe(403);
  expect((await writer.get("/api/v1/overview")).status).toBe(403);
});

test("a long timeline is cut, says so, and still holds what was asked for", async () => {
  const server = await serve();
  const echo = { id: "echo", action: "core.echo", with: "${{ item }}" };
  const input = { list: ["x".repeat(100_000), ...Array.from({ length: 39 }, (_, n) => n)] };
  const { id } = await server.runToEnd(
    { name: "long", steps: [{ id: "each", forEach: "inputs.list", steps: [echo] }] },
    { input },
  );
  const [last] = await server.runs();

  const { body } = await lookUp(server, last.runId, "?limit=20");
  expect(body.truncated).toBe(true);
  expect(body.items.length).toBeLessThanOrEqual(40);
  expect(body.items).toContainEqual(expect.objectContaining({ id: `run:${last.runId}` }));
  expect(body.items[0]).toMatchObject({ executionId: id, clipped: true, data: expect.any(String) });
  expect(body.items[1]).toMatchObject({ name: "each", status: "unknown" });
  expect((await lookUp(server, id)).body.truncated).toBe(false);
  expect((await lookUp(server, id, "?limit=0")).status).toBe(422);
  for (const odd of ["nothing", "a\u0000b", "x".repeat(2000)])
    expect((await lookUp(server, odd)).status).toBe(404);
});

test("a code workflow shows its workers' claims, and the overview its wait for one", async () => {
  const server = await serve();
  const workflow = defineWorkflow({ name: "coded" }, ({ step }) => step.run({ name: "add" }, () => 2));
  const waybill = await Waybill.connect({ url: server.url });
  onTestFinished(() => waybill.close());
  await (await waybill.startWorker({ workflows: [workflow] })).stop();
  const handle = await waybill.start(workflow, null);
  expect((await server.get("/api/v1/overview")).body.workers).toMatchObject({ connected: 0, waiting: 1 });
  expect((await server.get("/metrics")).text).toMatch(/^waybill_work_waiting 1$/m);

  const worker = await waybill.startWorker({ workflows: [workflow] });
  await handle.result();
  expect((await server.get("/api/v1/overview")).body.workers).toMatchObject({ connected: 1, waiting: 0 });
  await worker.stop();
  const { items } = await settled(server, handle.id);
  expect(items.filter(({ kind }) => kind !== "event")).toMatchObject([
    { kind: "execution", status: "completed" },
    { kind: "claim", status: "released" },
    { kind: "step", name: "add", status: "completed", data: { output: 2 } },
  ]);
});

test("the orchestrator's own events are shown as the feed has them, though nobody was sent them", async () => {
  const api = await serve();
  const steps = [{ id: "ask", task: { title: "Well?", options: ["yes"] } }];
  const { id } = await api.start({ name: "quiet", steps }, { input: { order: 7 } });
  const { taskId } = await api.step(id, "ask", { taskId: expect.any(String) });
  await api.post(`/api/v1/tasks/${taskId}/resolve`, { choice: "yes" });
  await api.ended(id);

  const fed = (await api.get("/api/v1/events?after=oldest")).body.items.map(
    ({ cursor: _, ...event }) => event,
  );
  const shown = (await lookUp(api, fed[0].id)).body.items.filter(({ kind }) => kind === "event");
  expect(fed).toHaveLength(4);
  expect(shown).toMatchObject(
    fed.map((event) => ({
      eventId: event.id,
      name: event.type,
      parentId: `execution:${id}`,
      ...(event.data.task ? { data: { taskId } } : { envelope: event }),
    })),
  );
});
