import { expect, test } from "vitest";
import { eventually, latch, newStorage, serve, standIn } from "../support/index.ts";

const ASYNC = { prefer: "respond-async" };

test("a breaker opens for one tenant, action and destination, lets one run try, and closes", async () => {
  const api = await serve({ breakerThreshold: 2, breakerCooldown: 1500 });
  let answer = () => ({ status: 503 });
  const [sick, healthy] = [await standIn(() => answer()), await standIn()];
  const code = async (action, { url }, overrides) =>
    (await api.perform(action, { url }, overrides)).body.error?.code;
  const breaker = async () =>
    (await api.get("/api/v1/breakers", { "x-tenant": "default" })).body.items.find(
      ({ action }) => action === "http.get",
    );

  expect([await code("http.get", sick), await code("http.get", sick)]).toEqual([
    "HTTP_STATUS",
    "HTTP_STATUS",
  ]);
  const refused = await api.perform("http.get", { url: sick.url });
  expect(refused.body.error).toMatchObject({ code: "CIRCUIT_OPEN", retryable: true });
  expect(sick.requests).toHaveLength(2);
  expect((await api.get("/metrics")).text).toMatch(/^waybill_breakers_open.* 1$/m);
  expect(await code("http.get", healthy)).toBeUndefined();
  expect(await code("http.post", sick)).toBe("HTTP_STATUS");
  expect(await code("http.get", sick, { tenant: "acme" })).toBe("HTTP_STATUS");

  await eventually(async () => expect((await breaker()).state).toBe("half-open"));
  expect(await code("http.get", sick)).toBe("HTTP_STATUS");
  expect(await breaker()).toMatchObject({ state: "open", failures: 3 });

  await eventually(async () => expect((await breaker()).state).toBe("half-open"));
  const [arrived, recovery] = [latch(), latch()];
  answer = () => {
    arrived.open();
    return recovery.opened;
  };
  const probe = code("http.get", sick);
  await arrived.opened;
  expect(await code("http.get", sick)).toBe("CIRCUIT_OPEN");
  recovery.open();
  expect(await probe).toBeUndefined();
  expect(await breaker()).toBeUndefined();
});

test("a final failure is an answer, and opens no breaker", async () => {
  const api = await serve({ breakerThreshold: 1 });
  const target = await standIn(() => ({ status: 404 }));
  for (let n = 0; n < 3; n++) await api.perform("http.get", { url: target.url });
  expect(target.requests).toHaveLength(3);
});

test("past a concurrency limit runs wait in order, and one that is cancelled there never starts", async () => {
  const api = await serve({ actionLimits: [{ actions: "http.*", concurrency: 1 }] });
  const gate = latch();
  const target = await standIn(({ url }) => (url === "/acme" ? {} : gate.opened));
  const send = async (path) =>
    (await api.perform("http.post", { url: target.url + path }, {}, ASYNC)).body.runId;
  const ids = [await send("/1"), await send("/2"), await send("/3"), await send("/4")];
  await eventually(async () => expect((await api.run(ids[3])).phase).toBe("queued"));
  expect((await api.perform("http.post", { url: `${target.url}/acme` }, { tenant: "acme" })).status).toBe(
    200,
  );
  await api.post(`/api/v1/orchestrator/runs/${ids[1]}/cancel`, {});
  gate.open();
  await eventually(async () => expect((await api.run(ids[3])).status).toBe("SUCCEEDED"));
  expect(target.requests.map(({ url }) => url)).toEqual(["/1", "/acme", "/3", "/4"]);
});

test("a rate limit holds a run back, and it still runs after a restart though it is not idempotent", async () => {
  const storage = await newStorage();
  const first = await serve({ actionLimits: [{ actions: "http.post", rate: 2, per: "1h" }] }, { storage });
  const target = await standIn();
  for (let n = 0; n < 2; n++) await first.perform("http.post", { url: target.url });
  const { runId } = (await first.perform("http.post", { url: target.url }, {}, ASYNC)).body;
  await eventually(async () => expect((await first.run(runId)).phase).toBe("queued"));
  await first.stop();
  expect(target.requests).toHaveLength(2);

  const second = await serve({}, { storage });
  await eventually(async () => expect((await second.run(runId)).status).toBe("SUCCEEDED"));
  expect(target.requests).toHaveLength(3);
});

test("a rate limit lets the next run through when its window has moved on", async () => {
  const api = await serve({ actionLimits: [{ actions: "core.echo", rate: 1, per: "100ms" }] });
  const replies = await Promise.all(
    [1, 2, 3].map((n) => api.perform("core.echo", n, {}, { prefer: "wait=30" })),
  );
  expect(replies.map(({ body }) => body.result)).toEqual([1, 2, 3]);
});

test("the egress policy judges the resolved address, and each redirect", async () => {
  const inner = await standIn();
  const outer = await standIn(() => ({ status: 302, headers: { location: inner.url } }));
  const byName = (url) => url.replace("127.0.0.1", "localhost");
  const denied = { code: "EGRESS_DENIED", retryable: false };

  const closed = await serve({ egressDeny: ["loopback"] });
  for (const url of [inner.url, byName(inner.url), inner.url.replace("127.0.0.1", "0x7f000001")])
    expect((await closed.perform("http.get", { url })).body.error).toMatchObject(denied);

  const ajar = await serve({ egressDeny: ["loopback"], egressAllow: ["localhost"] });
  expect((await ajar.perform("http.get", { url: byName(outer.url) })).body.error).toMatchObject(denied);
  expect([outer.requests.length, inner.requests.length]).toEqual([1, 0]);
});

test("a step's retry waits for as long as Retry-After or a breaker asks, up to its maxDelay", async () => {
  const api = await serve({ breakerThreshold: 1, breakerCooldown: 3_000_000 });
  const target = await standIn(() => ({ status: 429, headers: { "retry-after": "120" } }));
  const minutesWaited = async (retry) => {
    const step = {
      id: "a",
      action: "http.get",
      with: { url: target.url },
      retry: { max: 1, delay: "1ms", ...retry },
    };
    const { id } = await api.start({ name: "patient", steps: [step] });
    const { wakeAt } = await api.step(id, "a", { status: "retrying" });
    return Math.round((Date.parse(wakeAt) - Date.parse((await api.history(id)).at(-1).time)) / 60_000);
  };
  expect([await minutesWaited(), await minutesWaited(), await minutesWaited({ maxDelay: "10m" })]).toEqual([
    2, 50, 10,
  ]);
});
