import { expect, test } from "vitest";
import { command, serve, standIn } from "../support/index.ts";
import { ASYNC, executor, received } from "./support.ts";

const error = (code) => ({ error: { code, message: expect.any(String), retryable: expect.any(Boolean) } });

test.each([
  ["succeeded", 200, "core.echo", { a: 1 }, {}, { output: { a: 1 } }],
  ["failed", 500, "core.fail", { message: "no" }, {}, error("ACTION_FAILED")],
  ["cancelled", 499, "core.external", null, {}, error("CANCELLED")],
  ["timed_out", 504, "core.external", null, { timeoutSeconds: 0.01 }, error("TIMEOUT")],
])(
  "a run that ends %s owes one event, the same on every retry",
  async (ending, status, name, input, more, data) => {
    const receiver = await standIn(() => ({ status: receiver.requests.length < 3 ? 503 : 200 }));
    const api = await executor({ outboxRetryInitialMs: 5 }, { receiver });
    const sent = command(name, input, {
      tenant: "acme",
      correlationId: "o-7",
      actorTrn: "trn:iam:acme:user/ann",
      ...more,
    });
    const { runId } = (await api.execute(sent, ASYNC)).body;
    if (ending === "cancelled") await api.cancel(runId);

    const run = await api.runEnded(runId);
    expect(run.status).toBe(ending.toUpperCase());
    await expect.poll(api.deliveries).toMatchObject([{ id: run.eventId, status: "delivered", attempts: 3 }]);
    const [first] = receiver.requests;
    expect(receiver.requests.map(({ text }) => text)).toEqual([first.text, first.text, first.text]);
    expect(first).toMatchObject({ method: "POST", headers: { "content-type": "application/json" } });
    expect(first.body).toEqual({
      specversion: "1.0",
      id: run.eventId,
      source: "trn:openact:acme:executor",
      type: `aionix.openact.action.${ending}`,
      time: run.endedAt,
      datacontenttype: "application/json",
      data: {
        status,
        commandId: sent.id,
        durationMs: Date.parse(run.endedAt) - Date.parse(run.createdAt),
        ...data,
      },
      aionixSchemaVersion: "1.1.0",
      tenant: "acme",
      traceId: sent.traceId,
      resourceTrn: sent.target,
      runId,
      correlationId: "o-7",
      actorTrn: sent.actorTrn,
    });
  },
);

test("any traceId is mirrored as sent, and finds its run", async () => {
  const api = await executor();
  const traceIds = [`00-${"ab".repeat(16)}-${"cd".repeat(8)}-01`, "EF".repeat(16), "trace é\n1"];
  for (const [index, traceId] of traceIds.entries()) {
    const { runId } = await api.outcome("core.echo", 1, { traceId });
    expect((await received(api.receiver, index + 1))[index].body.traceId).toBe(traceId);
    expect(await api.runs(`traceId=${encodeURIComponent(traceId)}`)).toMatchObject([{ runId, traceId }]);
  }
});

test("a callback's error and relatedTrns reach the event as sent", async () => {
  const api = await executor();
  const { runId } = await api.begin("core.external");
  const report = {
    status: "failed",
    error: ["odd", { shape: 1 }],
    relatedTrns: ["trn:oss:default:object/a@v1"],
  };
  await api.complete(runId, report);
  const [{ body }] = await received(api.receiver, 1);
  expect([body.data.error, body.relatedTrns]).toEqual([report.error, report.relatedTrns]);
});

test("events are routed by source, and a command cannot name the destination", async () => {
  const [billing, decoy] = [await standIn(), await standIn()];
  const eventRoutes = [{ source: "trn:billing:*", url: `${billing.url}/in`, token: "for-billing" }];
  const api = await executor({ eventRoutes, eventToken: "for-all", token: "admin" });
  await api.outcome("core.echo", "routed", { source: "trn:billing:default:engine" });
  await api.outcome("core.echo", "plain", {
    eventEndpoint: decoy.url,
    extensions: { eventEndpoint: decoy.url },
  });

  await expect.poll(() => api.deliveries("status=delivered")).toHaveLength(2);
  expect(billing.requests).toMatchObject([
    { url: "/in", headers: { authorization: "Bearer for-billing" }, body: { data: { output: "routed" } } },
  ]);
  expect(api.receiver.requests).toMatchObject([
    { headers: { authorization: "Bearer for-all" }, body: { data: { output: "plain" } } },
  ]);
  expect(decoy.requests).toEqual([]);
});

test("the built-in orchestrator gets its own events, not the endpoint", async () => {
  const receiver = await standIn();
  const api = await serve({ eventEndpoint: receiver.url });
  await api.runToEnd({ name: "one", steps: [{ id: "a", action: "core.echo", with: { a: 1 } }] });
  const [{ eventId }] = await api.runs();
  await expect
    .poll(async () => (await api.get(`/api/v1/outbox/${eventId}`)).body)
    .toMatchObject({ destination: "orchestrator", status: "delivered" });
  expect(receiver.requests).toEqual([]);
});

test("with no endpoint, a stranger's event goes to the built-in orchestrator", async () => {
  const api = await serve();
  await api.perform("core.echo", 1);
  await expect
    .poll(async () => (await api.get("/api/v1/outbox")).body.items)
    .toMatchObject([{ destination: "orchestrator", status: "delivered" }]);
});
