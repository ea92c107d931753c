import { once } from "node:events";
import { get } from "node:http";
import { startServer } from "@waybill/host";
import { defaultSettings, LOCAL_CALLER, silentLogger, systemPlatform } from "@waybill/runtime";
import { expect, onTestFinished, test } from "vitest";
import { client, command, eventually, newStorage, serve, standIn } from "../../support/index.ts";
import { EVENTS, flow, movableClock } from "../support.ts";
import { DELIVERIES, FEED, listen, partner, publish, range, SUBSCRIPTIONS, tokensOf } from "./support.ts";

const dataOf = (events) => events.map(({ data }) => data);

test("the feed is paged in order, filtered by type, and has each event once", async () => {
  const api = await serve();
  const page = async (query) => (await api.get(`${FEED}?${query}`)).body;
  expect(await page("")).toEqual({ items: [], nextCursor: null, lastCursor: "0" });
  const events = [];
  for (const n of range(1, 5)) events.push(await publish(api, n, { type: n % 2 ? "odd.é\\" : "even" }));
  await api.post(EVENTS, events[0]);

  const first = await page("limit=3");
  expect(first.items).toEqual(events.slice(0, 3).map((event, n) => ({ ...event, cursor: String(n + 1) })));
  expect(await page(`after=${first.nextCursor}`)).toMatchObject({ items: events.slice(3), nextCursor: null });
  expect(await page("types=even,none")).toMatchObject({ items: [{ data: 2 }, { data: 4 }], lastCursor: "5" });
  expect(dataOf((await page(`types=${encodeURIComponent("*.é\\")}&cursor=1&limit=1`)).items)).toEqual([3]);
  expect(await page("after=now")).toMatchObject({ items: [], lastCursor: "5" });
  for (const after of ["6", "-1", "soon"]) expect((await page(`after=${after}`)).status).toBe(422);

  await api.post(
    EVENTS,
    JSON.stringify({ ...events[0], id: "big", data: 7 }).replace('"data":7', '"data":9007199254740993'),
  );
  expect((await api.get(`${FEED}?after=5`)).text).toContain('"data":9007199254740993');
});

test.each(["together", "apart"])(
  "%s, events for an outside endpoint are in the feed too, but fire no trigger",
  async (layout) => {
    const upstream = await standIn(() => ({ status: 503 }));
    const settings = { eventEndpoint: upstream.url };
    const api = await serve(settings);
    const executor =
      layout === "apart"
        ? await serve({ ...settings, orchestratorUrl: api.url }, { services: ["executor"] })
        : api;
    await api.register({ name: "react", triggers: [{ event: "aionix.*" }], steps: [{ id: "a", set: 1 }] });
    await api.register(flow({ id: "a", set: 2 }));
    const { received } = await partner(api, { types: ["aionix.*"] });
    await executor.perform("core.echo", 1);
    const target = "trn:openact:default:workflow/flow";
    await api.post(`/api/v1/workflows/${encodeURIComponent(target)}/execute`, command("", {}, { target }));
    const texts = (requests) => requests.map(({ text }) => text).sort();
    const sent = texts(await received(2));
    await expect.poll(() => texts(upstream.requests)).toEqual(sent);
    const fired = () => api.storage.rows("orchestrator", "SELECT id FROM outbox WHERE kind = 'trigger'");
    expect([await fired(), (await api.get(EVENTS)).body.items]).toEqual([[], []]);

    // As when the endpoint is this very server.
    for (const _ of [1, 2]) await api.post(EVENTS, sent[0]);
    expect(await fired()).toHaveLength(1);
    expect((await api.get(`${FEED}?types=aionix.*`)).body.items).toHaveLength(2);
  },
);

test("a stream follows the feed, resumes with no gap, is kept alive, and ends on shutdown", async () => {
  const clock = movableClock();
  const api = await serve({}, { platform: { clock } });
  await publish(api, 1);
  const [live, filtered] = [await listen(api), await listen(api, "types=none")];
  await publish(api, 2);
  await expect.poll(() => dataOf(live.events)).toEqual([2]);
  expect(live.frames[0]).toEqual({ retry: "1000", id: "1" });
  live.close();

  await publish(api, 3);
  const resumed = await listen(api, "after=oldest", { "last-event-id": live.frames.at(-1).id });
  await publish(api, 4);
  await expect.poll(() => dataOf(resumed.events)).toEqual([3, 4]);
  await eventually(() => {
    clock.ahead += 15_000;
    expect(filtered.frames.at(-1)).toEqual({ "": "keep-alive", id: "4" });
  });
  expect(filtered.events).toEqual([]);

  await api.stop();
  await expect.poll(() => [resumed.ended, filtered.ended]).toEqual([true, true]);
});

test("a reader that stalls holds little, slows nobody, and then gets everything", async () => {
  const settings = { ...defaultSettings(), port: 0, ...(await newStorage()).settings };
  const platform = systemPlatform(silentLogger());
  const server = await startServer({ services: ["orchestrator"], settings, platform, env: {} });
  onTestFinished(server.stop);
  const api = client(server.url);
  const { feed } = server.services.orchestrator;
  const unread = await feed.stream(LOCAL_CALLER, {}, { signal: new AbortController().signal });
  const reader = unread.getReader();
  const [stalled] = await once(get(`${api.url}${FEED}/stream`), "response");
  const quick = await listen(api);
  for (const _ of range(1, 12)) await publish(api, "x".repeat(1_000_000));
  await expect.poll(() => quick.events.length).toBe(12);
  expect((await api.get(FEED)).body.nextCursor).toBe("8");

  let text = "";
  for await (const chunk of stalled) {
    text += chunk;
    if (text.length > 12_000_000 && text.endsWith("\n\n")) break;
  }
  expect([...text.matchAll(/^id: (\d+)\ndata/gm)].map(([, id]) => Number(id))).toEqual(range(1, 12));
  await server.stop();
  // All that an ended stream still has to give is what it was holding.
  reader.releaseLock();
  expect(await new Response(unread).text()).toBe("retry: 1000\nid: 0\n\n");
});

test("retention prunes the feed, but not what a paused subscription is owed", async () => {
  const clock = movableClock();
  const api = await serve({ retention: 1000 }, { platform: { clock } });
  await api.start(flow({ id: "a", set: 1 }));
  const { path, data } = await partner(api, { paused: true });
  for (const n of [1, 2]) await publish(api, n);
  clock.ahead = 60_000;
  const kept = async () => dataOf((await api.get(FEED)).body.items ?? []);
  await expect.poll(kept).toEqual([1, 2]);
  for (const refused of [
    api.get(`${FEED}?after=1`),
    api.get(`${FEED}/stream`, { "last-event-id": "1" }),
    api.post(`${path}/replay`, { after: "1" }),
  ])
    expect((await refused).body).toMatchObject({ status: 410, code: "CURSOR_EXPIRED" });

  await api.post(`${path}/resume`);
  await expect.poll(data).toEqual([1, 2]);
  const tables = ["feed", "feed_queue", "own_events", "received_events"];
  const left = tables.map((table) => `SELECT receipt FROM ${table}`).join(" UNION ALL ");
  await expect.poll(() => api.storage.rows("orchestrator", left)).toEqual([]);
  expect((await api.get(`${FEED}?after=4`)).body).toEqual({ items: [], nextCursor: null, lastCursor: "4" });
});

test("tenants see nothing of each other, scopes hold, and a stream ends with its token", async () => {
  const admin = await serve({ token: "admin", outboxRetryMaxAttempts: 1 });
  const tokens = await tokensOf(admin);
  const holder = async (tenant, scopes) => {
    const { id, token } = await tokens.create({ tenant, scopes, name: "same" });
    return { ...admin.as(token), id, headers: { authorization: `Bearer ${token}`, "x-tenant": "acme" } };
  };
  const [acme, rival, reader] = [
    await holder("acme", ["*"]),
    await holder("rival", ["*"]),
    await holder("acme", ["events:read"]),
  ];
  const [ours, theirs] = [await partner(acme, {}, () => ({ status: 500 })), await partner(rival)];
  const [revoked, spying] = [
    await listen(admin, "", reader.headers),
    await listen(admin, "after=oldest", rival.headers),
  ];
  await publish(acme, "ours", { tenant: "acme", correlationId: "shared" });
  await expect.poll(ours.deliveries).toMatchObject([{ status: "dead" }]);
  await publish(rival, "theirs", { tenant: "rival" });

  await expect.poll(() => spying.events).toMatchObject([{ data: "theirs", cursor: "1" }]);
  await expect.poll(theirs.data).toEqual(["theirs"]);
  expect(dataOf((await rival.get(FEED, rival.headers)).body.items)).toEqual(["theirs"]);
  expect((await rival.get(SUBSCRIPTIONS)).body.items).toMatchObject([{ id: theirs.id }]);
  for (const query of [`subscriptionId=${ours.id}`, "correlationId=shared", "status=dead"])
    expect((await rival.get(`${DELIVERIES}?${query}`)).body.items).toEqual([]);
  expect((await rival.post(`${DELIVERIES}/redrive`, { subscriptionId: ours.id })).body).toEqual({
    redriven: 0,
  });
  const delivery = `${DELIVERIES}/${(await ours.deliveries())[0].id}`;
  for (const [method, path, body] of [
    ...["GET", "DELETE"].map((method) => [method, ours.path]),
    ["PATCH", ours.path, { paused: true }],
    ...["pause", "resume", "rotate"].map((verb) => ["POST", `${ours.path}/${verb}`]),
    ["POST", `${ours.path}/replay`, { after: "oldest" }],
    ["GET", delivery],
    ["POST", `${delivery}/redrive`],
  ]) {
    const statuses = [
      (await rival.send(method, path, body)).status,
      (await reader.send(method, path, body)).status,
    ];
    expect(statuses, `${method} ${path}`).toEqual([404, 403]);
  }
  const blind = await holder("acme", ["subscriptions:read"]);
  for (const path of [FEED, `${FEED}/stream`]) expect((await blind.get(path)).status).toBe(403);

  await tokens.revoke(reader.id);
  await eventually(() => expect(revoked.ended).toBe(true));
  expect(dataOf(revoked.events)).toEqual(["ours"]);
  expect(revoked.frames.at(-1)).toMatchObject({
    event: "problem",
    data: expect.stringContaining("UNAUTHENTICATED"),
  });
  expect(spying.ended).toBe(false);
});
