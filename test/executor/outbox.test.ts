import { systemClock } from "@waybill/runtime";
import { expect, test } from "vitest";
import { hang, latch, standIn } from "../support/index.ts";
import { executor, expectProblem, received, stillClock } from "./support.ts";

test("retries back off up to the cap, with jitter, and then the delivery is dead", async () => {
  const clock = stillClock();
  const receiver = await standIn(() => ({ status: 500, body: "broken" }));
  const platform = { clock, random: () => 0.5 };
  const api = await executor({ outboxRetryMaxMs: 100_000, outboxIntervalMs: 20 }, { receiver, platform });
  await api.outcome("core.echo", 1);
  for (const [index, delay] of [27_000, 54_000, 90_000, 90_000].entries()) {
    const nextAttemptAt = new Date(clock.now() + delay).toISOString();
    await expect
      .poll(api.deliveries)
      .toMatchObject([{ status: "pending", attempts: index + 1, nextAttemptAt }]);
    clock.advance(delay);
  }
  await expect
    .poll(() => api.deliveries("status=dead"))
    .toMatchObject([{ attempts: 5, nextAttemptAt: null, lastError: "HTTP 500 broken" }]);
  expect(receiver.requests).toHaveLength(5);
});

test("attempt 1,100 of a capped backoff waits for the cap", async () => {
  const clock = stillClock();
  const receiver = await standIn(() => ({ status: 500 }));
  const settings = { outboxRetryMaxAttempts: 2000, outboxIntervalMs: 20 };
  const api = await executor(settings, { receiver, platform: { clock, random: () => 0 } });
  await api.outcome("core.echo", 1);
  await expect.poll(api.deliveries).toMatchObject([{ attempts: 1 }]);
  await api.storage.rows("executor", "UPDATE orchestrator_outbox SET attempts = 1099 RETURNING id");
  clock.advance(30_000);
  const nextAttemptAt = new Date(clock.now() + 300_000).toISOString();
  await expect.poll(api.deliveries).toMatchObject([{ status: "pending", attempts: 1100, nextAttemptAt }]);
});

test("dead deliveries are redriven one at a time or all at once", async () => {
  let status = 400;
  const receiver = await standIn(() => ({ status }));
  const api = await executor({ outboxRetryMaxAttempts: 1 }, { receiver });
  for (const input of [1, 2, 3]) await api.outcome("core.echo", input);
  await expect.poll(() => api.deliveries("status=dead")).toHaveLength(3);
  status = 204;

  const [{ id }] = await api.deliveries();
  expect((await api.post(`/api/v1/outbox/${id}/redrive`)).status).toBe(200);
  await expect.poll(() => api.deliveries("status=delivered")).toMatchObject([{ id }]);
  expectProblem(await api.post(`/api/v1/outbox/${id}/redrive`), 409, "NOT_DEAD");
  expectProblem(await api.post("/api/v1/outbox/nothing/redrive"), 404, "NOT_FOUND");

  expect((await api.post("/api/v1/outbox/redrive")).body).toEqual({ redriven: 2 });
  await expect.poll(() => api.deliveries("status=delivered")).toHaveLength(3);
  const texts = receiver.requests.map(({ text }) => text);
  expect(texts.slice(3).sort()).toEqual(texts.slice(0, 3).sort());
});

test("a receiver that does not answer in time is a failed attempt", async () => {
  const api = await executor({ deliveryTimeout: 30 }, { receiver: await standIn(hang) });
  await api.outcome("core.echo", 1);
  await expect
    .poll(api.deliveries)
    .toMatchObject([{ status: "pending", lastError: "no answer within 30ms" }]);
});

test("500 deliveries to a hanging endpoint do not hold up a healthy one", async () => {
  const gate = latch();
  const stuck = await standIn(() => gate.opened);
  const eventRoutes = [{ source: "trn:stuck:*", url: stuck.url }];
  const api = await executor({ eventRoutes, deliveryTimeout: 600_000, outboxConcurrency: 16 });
  const source = "trn:stuck:default:engine";
  for (let sent = 0; sent < 500; sent += 50)
    await Promise.all(Array.from({ length: 50 }, () => api.outcome("core.echo", 0, { source })));
  await api.outcome("core.echo", "healthy");
  expect((await received(api.receiver, 1))[0].body.data.output).toBe("healthy");
  expect(await received(stuck, 16)).toHaveLength(16);

  gate.open();
  await expect.poll(() => new Set(stuck.requests.map(({ body }) => body.id)).size).toBe(500);
});

test("the commit wakes the dispatcher, with no need for its poll", async () => {
  const clock = {
    ...systemClock,
    after: (ms, callback) => (ms < 500 ? systemClock.after(ms, callback) : () => {}),
  };
  const api = await executor({}, { clock });
  for (const count of [1, 2]) {
    await api.outcome("core.echo", count);
    await expect.poll(() => api.deliveries("status=delivered")).toHaveLength(count);
  }
});

test("events with nowhere to go wait until an endpoint is set", async () => {
  const before = await executor({ eventEndpoint: undefined });
  const { runId } = await before.outcome("core.echo", 1);
  expect(await before.deliveries()).toMatchObject([{ status: "pending", attempts: 0 }]);
  await before.stop();
  const api = await executor({}, { storage: before.storage });
  expect((await received(api.receiver, 1))[0].body.runId).toBe(runId);
});
