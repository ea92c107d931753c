import { CloudEvent, HTTP } from "cloudevents";
import pino from "pino";
import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { hang, latch, serve } from "../../support/index.ts";
import { flow, movableClock } from "../support.ts";
import { DELIVERIES, FEED, partner, publish, range, SUBSCRIPTIONS } from "./support.ts";

const verify = (secret, { text, headers }) => new Webhook(secret).verify(text, headers);
const failingAtFirst = (times) => () => (times-- > 0 ? { status: 503, body: "busy" } : { status: 204 });

test("partners get the events of their types, signed, in their format, and in the caller's trace", async () => {
  const api = await serve({ outboxIntervalMs: 3_600_000 });
  await publish(api, "too early");
  const all = await partner(api);
  const cloud = await partner(api, { format: "cloudevents", types: ["waybill.*.completed", "odd*"] });
  const traceId = "ab".repeat(16);
  await api.register(flow({ id: "a", action: "core.echo", with: { text: "é\u0000\ud83d" } }));
  const traceparent = `00-${traceId}-${"cd".repeat(8)}-01`;
  await api.post("/api/v1/workflows/flow/executions", { correlationId: "o-7" }, { traceparent });

  const events = (await all.received(3)).map((request) => verify(all.secret, request));
  expect(events.map(({ type }) => type).sort()).toEqual([
    "aionix.openact.action.succeeded",
    "waybill.execution.completed",
    "waybill.execution.started",
  ]);
  for (const { headers } of all.requests) expect(headers.traceparent).toContain(traceId);
  expect(() => verify(cloud.secret, all.requests[0])).toThrow();
  expect(await all.deliveries("correlationId=o-7")).toHaveLength(3);

  await cloud.received(1);
  const odd = {
    type: "odd\n",
    source: "a shop ü[",
    time: "2030-01-02 03:04:60z",
    relatedTrns: ["trn:a", "trn:b"],
  };
  await publish(api, [1], { ...odd, actorTrn: null, datacontenttype: "", Unknown: { x: 1 } });
  const [completed, strange] = (await cloud.received(2)).map((request) => {
    const body = verify(cloud.secret, request);
    expect(new CloudEvent(body).validate()).toBe(true);
    expect(HTTP.toEvent({ headers: request.headers, body: request.text }).id).toBe(body.id);
    for (const [name, value] of Object.entries(body)) if (name !== "data") expect(value).toBeTypeOf("string");
    return body;
  });
  expect(completed).toMatchObject({
    correlationid: "o-7",
    traceid: traceId,
    data: { output: { text: "é\u0000\ud83d" } },
  });
  expect(completed.traceparent).toContain(traceId);
  expect(strange).toMatchObject({ type: "odd%0A", relatedtrns: "trn:a trn:b", data: [1] });
});

test("one event, three endpoints, each fails once: three separate retries, each in its log", async () => {
  const api = await serve({ outboxRetryInitialMs: 5 });
  const partners = await Promise.all([1, 2, 3].map(() => partner(api, {}, failingAtFirst(1))));
  const event = await publish(api, 1);
  for (const { deliveries, requests, secret } of partners) {
    const timed = { at: expect.any(String), durationMs: expect.any(Number) };
    const log = [
      { ...timed, status: 503, error: "HTTP 503 busy" },
      { ...timed, status: 204, error: null },
    ];
    await expect
      .poll(deliveries)
      .toMatchObject([{ status: "delivered", eventId: event.id, attempts: 2, log }]);
    const [{ id }] = await deliveries();
    expect(requests.map(({ headers }) => headers["webhook-id"])).toEqual([id, id]);
    expect(requests.map((request) => verify(secret, request))).toEqual([event, event]);
  }
});

test("500 deliveries to a hanging partner do not hold up a healthy one, and a deleted one is owed nothing", async () => {
  const api = await serve({ deliveryTimeout: 600_000, outboxConcurrency: 16 });
  const stuck = await partner(api, { types: ["shop.*"] }, hang);
  const healthy = await partner(api, { types: ["bank.*"] });
  for (let sent = 0; sent < 500; sent += 50) await Promise.all(range(1, 50).map(() => publish(api, 0)));
  await publish(api, 1, { type: "bank.paid" });
  await healthy.received(1);
  await stuck.received(16);
  await expect.poll(() => stuck.deliveries("status=pending&limit=1000")).toHaveLength(500);

  expect((await api.send("DELETE", stuck.path)).body).toEqual({ id: stuck.id, deleted: true });
  expect(await stuck.deliveries("status=withdrawn&limit=1000")).toHaveLength(500);
  expect((await api.get(SUBSCRIPTIONS)).body.items).toMatchObject([{ id: healthy.id }]);
});

test("a dead delivery keeps a bounded log and is redriven, and a secret that is echoed shows nowhere", async () => {
  const lines = [];
  const log = pino({ level: "trace" }, { write: (line) => lines.push(line) });
  const api = await serve({ outboxRetryInitialMs: 0, outboxRetryMaxAttempts: 22 }, { platform: { log } });
  let status = 401;
  const leaky = await partner(api, {}, () => ({
    status,
    body: `${leaky.requests.length}: not ${leaky.secret}`,
  }));
  await publish(api, 1);
  await expect.poll(leaky.deliveries).toMatchObject([{ status: "dead", attempts: 22 }]);
  const [dead] = await leaky.deliveries();
  expect(dead.log.map(({ error }) => error)).toEqual(
    [1, ...range(4, 22)].map((n) => `HTTP 401 ${n}: not whsec_[redacted]`),
  );
  const pages = await Promise.all(
    [SUBSCRIPTIONS, leaky.path, DELIVERIES, "/api/v1/outbox"].map((path) => api.get(path)),
  );
  expect([...lines, ...pages.map(({ text }) => text)].join()).not.toContain(leaky.secret.slice(6));

  expect((await api.post(`${DELIVERIES}/redrive`, { subscriptionId: "another" })).body).toEqual({
    redriven: 0,
  });
  expect((await api.post(`${DELIVERIES}/redrive`, { subscriptionId: leaky.id })).body).toEqual({
    redriven: 1,
  });
  await leaky.received(44);
  await expect.poll(leaky.deliveries).toMatchObject([{ status: "dead" }]);
  status = 200;
  expect((await api.post(`${DELIVERIES}/${dead.id}/redrive`)).status).toBe(200);
  await expect.poll(leaky.deliveries).toMatchObject([{ status: "delivered" }]);
  expect((await api.post(`${DELIVERIES}/${dead.id}/redrive`)).body.code).toBe("NOT_DEAD");
});

test("after a rotation the old secrets sign too, until the overlap ends", async () => {
  const clock = movableClock();
  const api = await serve({}, { platform: { clock } });
  const { secret: first, path, received } = await partner(api);
  const rotate = async (body) => (await api.post(`${path}/rotate`, body)).body.secret;
  const secrets = [first, await rotate(), await rotate({ overlap: "1m" })];
  let count = 0;
  const signers = async () => {
    await publish(api, 1);
    const request = (await received(++count)).at(-1);
    return secrets.map((secret) => {
      try {
        return Boolean(verify(secret, request));
      } catch {
        return false;
      }
    });
  };
  expect(await signers()).toEqual([true, true, true]);
  expect((await api.get(path)).body.overlapEndsAt).toEqual(expect.any(String));
  clock.ahead = 61_000;
  expect(await signers()).toEqual([false, false, true]);
  secrets.push(await rotate({ overlap: "0s" }));
  expect(await signers()).toEqual([false, false, false, true]);
});

test("a pause also holds deliveries that were waiting, and a resume sends all that was missed", async () => {
  const api = await serve({ outboxConcurrency: 1 });
  const gate = latch();
  const [slow, witness] = [await partner(api, {}, () => gate.opened), await partner(api)];
  for (const n of [1, 2, 3]) await publish(api, n);
  await slow.received(1);
  await expect.poll(slow.deliveries).toHaveLength(3);
  await api.post(`${slow.path}/pause`);
  gate.open();
  const leased = "SELECT id FROM outbox WHERE lease_until IS NOT NULL";
  await expect.poll(() => api.storage.rows("orchestrator", leased)).toEqual([]);
  await publish(api, 4);
  await witness.received(4);
  expect(slow.data()).toEqual([1]);
  expect(await slow.deliveries("status=pending")).toMatchObject([{ attempts: 0 }, { attempts: 0 }]);
  expect((await api.get(slow.path)).body).toMatchObject({ paused: true, backlog: 1 });

  await api.post(`${slow.path}/resume`);
  await expect.poll(slow.data).toEqual([1, 2, 3, 4]);
});

test("a replay sends events again from a cursor or a time, by the subscription's present settings", async () => {
  const clock = movableClock();
  const api = await serve({}, { platform: { clock } });
  for (const n of [1, 2, 3]) await publish(api, n, n === 1 ? { type: "other" } : {});
  clock.ahead = 10_000;
  const since = new Date(clock.now() - 1).toISOString();
  await publish(api, 4);
  const { path, data } = await partner(api);
  const { items } = (await api.get(FEED)).body;
  for (const [point, expected] of [
    [{ since }, [4]],
    [{ after: items[1].cursor }, [3, 4, 4]],
    [{ after: "oldest" }, [2, 3, 3, 4, 4, 4]],
  ]) {
    if (point.after === "oldest") await api.send("PATCH", path, { types: ["shop.*"] });
    expect((await api.post(`${path}/replay`, point)).status).toBe(200);
    await expect.poll(data).toEqual(expected);
  }
  for (const point of [{}, { since, after: "1" }, { after: "99" }, { since: "noon" }])
    expect((await api.post(`${path}/replay`, point)).status).toBe(422);
});

test("a bad subscription is refused by its field, and the egress policy holds for names too", async () => {
  const api = await serve({ egressDeny: ["loopback"] });
  const url = api.url.replace("127.0.0.1", "localhost");
  for (const [request, path] of [
    [{}, "/url"],
    [{ url: "localhost:1" }, "/url"],
    [{ url: url.replace("//", "//ann:secret@") }, "/url"],
    [{ url: api.url }, "/url"],
    [{ url, format: "xml" }, "/format"],
    [{ url, types: "shop.*" }, "/types"],
  ])
    expect((await api.post(SUBSCRIPTIONS, request)).body).toMatchObject({ status: 422, errors: [{ path }] });

  const named = await partner(api, { url, description: "a\u0000\\b" });
  expect((await api.get(named.path)).body.description).toBe("a\u0000\\b");
  await publish(api, 1);
  const log = [{ status: null, error: expect.stringContaining("egress policy refuses") }];
  await expect.poll(named.deliveries).toMatchObject([{ status: "dead", log }]);
});
