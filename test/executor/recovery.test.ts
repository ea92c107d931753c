import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { command, hang, latch, newStorage, serveProcess, standIn } from "../support/index.ts";
import {
  action,
  executor,
  expectProblem,
  PATIENT,
  received,
  stillClock,
  supervised,
  withRuns,
} from "./support.ts";

async function executorProcess(receiver) {
  const { flags } = await newStorage();
  const env = { OPENACT_STEPFLOW_EVENT_ENDPOINT: receiver.url };
  return withRuns(await serveProcess(["executor", "--lease", "1s", ...flags], { env }));
}

test("after kill -9, idempotent actions run again, others are INTERRUPTED, and nothing owed is lost", async () => {
  let crashed = false;
  const answer = () => (crashed ? { body: "second try" } : hang());
  const [server, receiver] = [await standIn(answer), await standIn(answer)];
  const before = await executorProcess(receiver);
  const done = command("core.echo", "kept");
  const first = await before.execute(done, PATIENT);
  const get = await before.begin("http.get", { url: `${server.url}/get` });
  const post = await before.begin("http.post", { url: `${server.url}/post` });
  const atMostOnce = { extensions: { delivery: "at-most-once" } };
  const once = await before.begin("http.get", { url: `${server.url}/once` }, atMostOnce);
  const job = await before.begin("core.external", { start: { url: `${server.url}/start` } });
  await Promise.all([received(server, 4), received(receiver, 1)]);
  await before.kill("SIGKILL");
  crashed = true;

  const api = withRuns(await before.restart());
  expect(await api.runEnded(get.runId)).toMatchObject({
    status: "SUCCEEDED",
    result: { body: "second try" },
  });
  for (const { runId } of [post, once]) {
    const interrupted = { status: "FAILED", error: { code: "INTERRUPTED", retryable: true } };
    expect(await api.runEnded(runId)).toMatchObject(interrupted);
  }
  await received(server, 6);
  const keys = (path) =>
    server.requests.filter(({ url }) => url === path).map((r) => r.headers["idempotency-key"]);
  expect(keys("/get")).toEqual([get.correlationId, get.correlationId]);
  expect(keys("/start")).toEqual([job.correlationId, job.correlationId]);
  expect([...keys("/post"), ...keys("/once")]).toHaveLength(2);
  expect((await api.post(job.completionUrl.replace(before.url, ""), { status: "succeeded" })).status).toBe(
    200,
  );
  expect((await api.execute(done)).text).toBe(first.text);

  await expect.poll(() => api.deliveries("status=delivered")).toHaveLength(5);
  const copies = receiver.requests.filter(({ body }) => body.runId === first.body.runId);
  expect(copies.map(({ text }) => text)).toEqual([copies[0].text, copies[0].text]);
});

test("SIGTERM during a 3 s action: the result is saved and there is no second run", async () => {
  const gate = latch();
  const server = await standIn(() => gate.opened.then(() => ({ body: "done" })));
  const receiver = await standIn();
  const before = await executorProcess(receiver);
  const job = await before.begin("core.external");
  const post = await before.begin("http.post", { url: server.url });
  const sleep = await before.begin("core.sleep", { ms: 3000 });
  await received(server, 1);

  const exited = before.kill("SIGTERM");
  await expect.poll(async () => (await before.get("/readyz")).status).toBe(503);
  expectProblem(await before.perform("core.echo", 1), 503, "SHUTTING_DOWN");
  expect((await before.post(job.completionUrl, { status: "succeeded" })).status).toBe(200);
  await before.runEnded(sleep.runId);
  gate.open();
  expect((await exited).code).toBe(0);

  const api = await before.restart();
  expect(await api.run(post.runId)).toMatchObject({ status: "SUCCEEDED", result: { body: "done" } });
  expect(await api.run(sleep.runId)).toMatchObject({ status: "SUCCEEDED", result: { ms: 3000 } });
  expect(server.requests).toHaveLength(1);
  expect(before.logs()).toContainEqual(
    expect.objectContaining({
      msg: "run ended",
      tenant: "default",
      traceId: (await api.run(post.runId)).traceId,
      correlationId: post.correlationId,
      runId: post.runId,
    }),
  );
});

test("an idempotent action outlives any number of orderly restarts", async () => {
  const long = action("test.long", () => (long.calls.length > 12 ? "done" : hang()), { idempotent: true });
  const settings = { shutdownTimeout: 1 };
  let api = await executor(settings, { actions: [long] });
  const { runId } = await api.begin("test.long");
  for (let starts = 1; starts <= 12; starts++) {
    await expect.poll(async () => long.calls.length === starts || (await api.run(runId)).error).toBeTruthy();
    await api.stop();
    api = await executor(settings, { actions: [long], storage: api.storage, receiver: api.receiver });
  }
  expect(await api.runEnded(runId)).toMatchObject({ error: null, result: "done" });
});

test("an action that outlasts the shutdown is INTERRUPTED, or fails if it no longer exists", async () => {
  const [kept, gone] = [action("test.kept", hang), action("test.gone", hang, { idempotent: true })];
  const before = await executor({}, { actions: [kept, gone] });
  const runs = [await before.begin("test.kept"), await before.begin("test.gone")];
  await before.stop();
  expect(kept.calls[0].context.signal.aborted).toBe(true);

  const api = await executor({}, { actions: [kept], storage: before.storage });
  expect((await api.runEnded(runs[0].runId)).error.code).toBe("INTERRUPTED");
  expect((await api.runEnded(runs[1].runId)).error.code).toBe("UNKNOWN_ACTION");
  expect(kept.calls).toHaveLength(1);
});

/** Leaves the store as a renewal does that took longer than the lease to commit. */
async function lapseLeases({ settings, rows }) {
  const lapse = "UPDATE orchestrator_runs SET lease_until = 1 WHERE lease_until IS NOT NULL";
  if (settings.databaseUrl) await rows("executor", lapse);
  else new Sqlite(join(settings.data, "executor.db")).exec(lapse).close();
}

test("an executor does not take over a run that it is still working on, though its lease has lapsed", async () => {
  const gate = latch();
  const slow = action("test.slow", () => gate.opened.then(() => "done"));
  const clock = stillClock();
  const api = await executor({}, { actions: [slow], clock });
  const { runId } = await api.begin("test.slow");
  await lapseLeases(api.storage);
  await supervised(api, clock);
  expect(slow.calls[0].context.signal.aborted).toBe(false);
  gate.open();
  expect(await api.runEnded(runId)).toMatchObject({ status: "SUCCEEDED", result: "done" });
  expect(slow.calls).toHaveLength(1);
});
