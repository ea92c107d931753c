import { expect, test } from "vitest";
import { eventually, serve } from "../../support/index.ts";
import { movableClock } from "../support.ts";
import { partner, publish } from "./support.ts";

const HOUR = 3_600_000;

/** The wait that follows that attempt at the partner's only delivery, to the second. */
const waitAfter = (subscriber, attempts) =>
  eventually(async () => {
    const [delivery] = await subscriber.deliveries();
    expect(delivery.attempts).toBe(attempts);
    const { at, durationMs } = delivery.log.at(-1);
    return Math.floor((Date.parse(delivery.nextAttemptAt) - Date.parse(at) - durationMs) / 1000);
  });

/** With no jitter, and a clock that moves only when it is told to. */
async function stillServer(settings) {
  const start = Date.now();
  const clock = Object.assign(movableClock(), { now: () => start + clock.ahead });
  return {
    ...(await serve({ outboxIntervalMs: 20, ...settings }, { platform: { clock, random: () => 0 } })),
    clock,
  };
}

test.each([
  [{}, [5, 300, 1800, 7200, 18_000, 36_000, 50_400, 72_000, 86_400]],
  [{ outboxRetryMaxAttempts: 3 }, [30, 60]],
  [{ outboxRetryMaxAttempts: 1, partnerRetryDelays: ["1m", "2d"] }, [60, 172_800]],
])("with the settings %j, a partner is tried again after %j seconds", async (settings, waits) => {
  const api = await stillServer(settings);
  const down = await partner(api, {}, () => ({ status: 500 }));
  await publish(api, 1);
  for (const [index, seconds] of waits.entries()) {
    expect(await waitAfter(down, index + 1)).toBe(seconds);
    api.clock.ahead += seconds * 1000;
  }
  await expect.poll(down.deliveries).toMatchObject([{ status: "dead", attempts: waits.length + 1 }]);
});

test("Retry-After lengthens a wait, to a day at most, and a resume or a new URL ends it", async () => {
  const api = await stillServer();
  const date = new Date(0).toUTCString();
  const asked = ["120", "1", new Date(3 * HOUR).toUTCString(), "9".repeat(30), "soon"];
  const busy = await partner(api, {}, () => ({
    status: asked.length > 0 ? 429 : 204,
    headers: { date, "retry-after": asked.shift() ?? "" },
  }));
  await publish(api, 1);
  for (const [index, seconds] of [120, 300, 3 * 3600, 24 * 3600, 5 * 3600].entries()) {
    expect(await waitAfter(busy, index + 1)).toBe(seconds);
    await (index % 2 ? api.post(`${busy.path}/resume`) : api.send("PATCH", busy.path, { url: busy.url }));
  }
  await expect.poll(busy.deliveries).toMatchObject([{ status: "delivered" }]);
});

test("a Retry-After date in a reply with no Date is measured on our own clock", async () => {
  const api = await stillServer();
  const headers = { "retry-after": new Date(api.clock.now() + 2 * HOUR).toUTCString() };
  const busy = await partner(api, {}, () => ({ status: 503, headers, sendDate: false }));
  await publish(api, 1);
  expect(await waitAfter(busy, 1)).toBe(2 * 3600);
});

test("410 pauses the subscription, and a resume sends all that it missed", async () => {
  const api = await stillServer();
  let status = 410;
  const [leaving, staying] = [await partner(api, {}, () => ({ status })), await partner(api)];
  await publish(api, 1);
  await waitAfter(leaving, 1);
  api.clock.ahead += HOUR;
  await publish(api, 2);
  await staying.received(2);
  expect((await api.get(leaving.path)).body).toMatchObject({ paused: true, gone: true, backlog: 1 });
  expect(leaving.data()).toEqual([1]);

  status = 204;
  expect((await api.post(`${leaving.path}/resume`)).body).toMatchObject({ paused: false, gone: false });
  await expect.poll(leaving.data).toEqual([1, 1, 2]);
});

test("a paused subscription's delivery is pending in the overview, but is no lag", async () => {
  const api = await serve({ partnerRetryDelays: ["1h"] });
  const subscriber = await partner(api, {}, () => ({ status: 500 }));
  const outbox = async () => (await api.get("/api/v1/overview")).body.outbox;
  await publish(api, 1);
  await subscriber.received(1);
  await eventually(async () => expect((await outbox()).lagMs).toBeGreaterThan(0));
  await api.post(`${subscriber.path}/pause`);
  expect(await outbox()).toEqual({ pending: 1, dead: 0, lagMs: 0 });
  await api.post(`${subscriber.path}/resume`);
  expect((await outbox()).lagMs).toBeGreaterThan(0);
});
