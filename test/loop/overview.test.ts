import { closeStores, openStores } from "@waybill/host";
import {
  defaultSettings,
  MOST_COUNTED,
  silentLogger,
  sql,
  systemClock,
  systemPlatform,
} from "@waybill/runtime";
import { expect, inject, test } from "vitest";
import { eventually, serve, standIn } from "../support/index.ts";
import { apart } from "./insight-support.ts";

const overviewOf = async (api, query = "") => (await api.get(`/api/v1/overview${query}`)).body;

test("the orchestrator adds its executor's figures to its own", async () => {
  const receiver = await standIn(() => ({ status: 500 }));
  const settings = { eventEndpoint: receiver.url, outboxRetryMaxAttempts: 1, breakerThreshold: 1 };
  const { orchestrator, executor } = await apart(settings);
  await orchestrator.runToEnd({
    name: "good",
    steps: [{ id: "a", action: "core.sleep", with: { ms: 100 } }],
  });
  await orchestrator.runToEnd({
    name: "bad",
    steps: [{ id: "a", action: "http.get", with: { url: receiver.url } }],
  });
  await executor.perform("core.sleep", { ms: 60_000 }, { timeoutSeconds: 0.05 });

  const runs = { total: 3, succeeded: 1, failed: 1, timedOut: 1, cancelled: 0 };
  const overview = await eventually(async () => {
    const body = await overviewOf(orchestrator, "?window=15m");
    expect(body).toMatchObject({ runs, outbox: { pending: 0, dead: 1, lagMs: 0 } });
    return body;
  });
  expect(overview).toMatchObject({
    bucketMs: 60_000,
    warnings: [],
    breakers: [{ action: "http.get" }],
    executions: { total: 2, succeeded: 1, failed: 1 },
  });
  expect(overview.deliveries.total).toBeGreaterThanOrEqual(4);
  expect(overview.runs.p99Ms).toBeGreaterThan(90);
  expect(overview.runs.buckets).toHaveLength(16);
  expect(overview.runs.buckets.reduce((sum, { total }) => sum + total, 0)).toBe(3);
  expect(await overviewOf(executor)).toMatchObject({ runs, executions: null, workers: null });
  for (const window of ["31d", "5s", "soon"])
    expect((await overviewOf(orchestrator, `?window=${window}`)).errors).toMatchObject([{ path: "/window" }]);
});

test("each run counts once across restarts and replicas, and outlasts its own record", async () => {
  const first = await serve({}, { services: ["executor"] });
  await Promise.all(Array.from({ length: 30 }, (_, n) => first.perform("core.echo", n)));
  await first.perform("core.echo", 0, { tenant: "other" });
  await first.stop();
  const later = (ms, settings = {}) => {
    const clock = { ...systemClock, now: () => Date.now() + ms };
    return serve(settings, { storage: first.storage, platform: { clock } });
  };

  const replicas = await Promise.all(
    Array.from({ length: inject("postgresUrl") ? 3 : 1 }, () => later(120_000)),
  );
  await eventually(async () =>
    expect(
      await first.storage.rows("executor", "SELECT * FROM tally_cursors WHERE series = 'runs'"),
    ).toHaveLength(1),
  );
  await replicas[0].perform("core.fail", { message: "no" });
  for (const replica of replicas) {
    const { runs, outbox } = await overviewOf(replica);
    expect(runs).toMatchObject({ total: 31, succeeded: 30, failed: 1 });
    expect(outbox.dead).toBe(0);
  }
  await eventually(async () => expect((await overviewOf(replicas[0])).outbox.pending).toBe(0));
  await Promise.all(replicas.map((replica) => replica.stop()));

  const pruning = await later(180_000, { retention: 150_000, statusTtl: 1 });
  expect((await overviewOf(pruning)).runs.total).toBe(31);
  await pruning.stop();
  const nextWeek = await later(8 * 86_400_000);
  await eventually(async () => expect(await nextWeek.runs("status=succeeded")).toHaveLength(0));
  expect((await overviewOf(nextWeek, "?window=30d")).runs.succeeded).toBe(30);
  expect((await overviewOf(nextWeek, "?window=7d")).runs.total).toBe(0);
});

test.runIf(inject("postgresUrl"))("a breaker that is open on one replica shows on another", async () => {
  const failing = await standIn(() => ({ status: 500 }));
  const one = await serve({ breakerThreshold: 1 }, { services: ["executor"] });
  const other = await serve({}, { services: ["executor"], storage: one.storage });
  await one.perform("http.get", { url: failing.url });
  await eventually(async () =>
    expect((await overviewOf(other)).breakers).toMatchObject([{ action: "http.get" }]),
  );
  expect((await other.get("/api/v1/overview", { "x-tenant": "other" })).body.breakers).toEqual([]);
});

test("an execution counts as timed out when the timeout is its own, and as failed when it is a step's", async () => {
  const api = await serve();
  const wait = { id: "wait", signal: "never" };
  await api.runToEnd({ name: "own", timeout: "1ms", steps: [wait] });
  await api.runToEnd({ name: "parent", steps: [{ id: "call", workflow: "own" }] });
  await api.runToEnd({ name: "step", steps: [{ ...wait, timeout: "1ms" }] });
  expect((await overviewOf(api)).executions).toMatchObject({ total: 4, timedOut: 2, failed: 2 });
});

test("a partner's backlog, however long, does not hide from the metrics that a command is late", async () => {
  const api = await serve();
  const settings = { ...defaultSettings(), ...api.storage.settings };
  const stores = await openStores(["orchestrator"], "tool", settings, systemPlatform(silentLogger()));
  const owe = (count, prefix, kind, ageMs) =>
    sql(`
      INSERT INTO outbox (id, tenant, destination, kind, run_id, correlation_id, traceparent, body,
                          status, attempts, next_attempt_at, fence, created_at)
      WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < ${count})
      SELECT '${prefix}' || n, 'default', '${prefix}', '${kind}', '', '', '', '{}',
             'pending', 1, ${Date.now() + 3_600_000}, 0, ${Date.now() - ageMs} FROM numbers
      RETURNING id`)({});
  await stores.orchestrator.change(owe(MOST_COUNTED, "a", "webhook", 7_200_000));
  await stores.orchestrator.change(owe(1, "b", "command", 120_000));
  await closeStores(stores);
  const { text } = await api.get("/metrics");
  const lag = /^waybill_orchestrator_outbox_lag_seconds\{kind="command"\} (.*)/m.exec(text)[1];
  expect(Number(lag)).toBeGreaterThanOrEqual(120);
});
