import { expect, test } from "vitest";
import { hang, standIn } from "../support/index.ts";
import { executor, expectProblem, faultyPaths, RUNS, received, stillClock, supervised } from "./support.ts";

const done = { success: "body.state == 'done'", interval: "10ms", maxInterval: "20ms" };

test("start is sent once the run is stored, with the URLs of the 202", async () => {
  const api = await executor({ token: "admin" });
  const worker = await standIn(async ({ headers }) => {
    await api.anonymous.post(headers["waybill-heartbeat-url"], { progress: 50 });
    await api.anonymous.post(headers["waybill-completion-url"], { status: "succeeded", result: 9 });
  });
  const job = await api.begin("core.external", { start: { url: worker.url, body: { a: 1 } } }, { id: "c-1" });
  expect(await api.runEnded(job.runId)).toMatchObject({ status: "SUCCEEDED", result: 9, progress: 50 });
  const headers = {
    "waybill-completion-url": job.completionUrl,
    "waybill-heartbeat-url": job.heartbeatUrl,
    "idempotency-key": "c-1",
  };
  expect(worker.requests).toMatchObject([{ method: "POST", body: { a: 1 }, headers }]);
});

test("a URL's secret is good for that run's completion and heartbeat alone", async () => {
  const api = await executor({ token: "admin" });
  const [mine, other] = [await api.begin("core.external"), await api.begin("core.external")];
  const hosted = await api.begin("core.sleep", { ms: 600_000 });
  const { search, searchParams } = new URL(mine.completionUrl);
  for (const path of [
    `${other.runId}/completion`,
    `${other.runId}/heartbeat`,
    `${hosted.runId}/completion`,
    `${mine.runId}/cancel`,
  ])
    expectProblem(
      await api.anonymous.post(`${RUNS}/${path}${search}`, { status: "failed" }),
      401,
      "UNAUTHENTICATED",
    );
  expectProblem(await api.anonymous.get(`${RUNS}/${mine.runId}${search}`), 401, "UNAUTHENTICATED");
  expectProblem(await api.as(searchParams.get("token")).get(RUNS), 401, "UNAUTHENTICATED");
  expect(await api.runs("status=RUNNING")).toHaveLength(3);
  expect((await api.get(RUNS)).text).not.toContain(searchParams.get("token"));
});

test("the holder of a callback URL cannot read the input, which may hold credentials", async () => {
  const [api, server] = [await executor({ token: "admin" }), await standIn()];
  const job = await api.begin("core.external", {
    cancel: { url: server.url, auth: { type: "bearer", token: "s3cret" } },
  });
  for (const url of [job.heartbeatUrl, job.completionUrl]) {
    const reply = await api.anonymous.post(url, { status: "succeeded" });
    expect(reply.status).toBe(200);
    expect(reply.text).not.toContain("s3cret");
  }
});

test("callback URLs start with publicUrl", async () => {
  const api = await executor({ publicUrl: "https://waybill.test/base/" });
  const { runId, completionUrl } = await api.begin("core.external");
  expect(completionUrl).toMatch(`https://waybill.test/base${RUNS}/${runId}/completion?token=`);
});

test("a refused start fails the run, without the secret that the server echoed", async () => {
  const [api, worker] = [await executor(), await standIn(({ headers }) => ({ status: 503, body: headers }))];
  const job = await api.begin("core.external", { start: { url: worker.url } });
  const { error } = await api.runEnded(job.runId);
  expect(error).toMatchObject({ code: "HTTP_STATUS", retryable: true });
  expect(error.details.body["waybill-completion-url"]).toMatch(/token=redacted$/);
});

test("poll follows the start's Location, rides out a 503, and ends when success holds", async () => {
  const answers = [
    { status: 202, headers: { location: "/jobs/7" } },
    { body: { state: "busy" } },
    { status: 503 },
    { body: { state: "done", rows: 3 } },
  ];
  const [api, server] = [await executor(), await standIn(() => answers.shift())];
  const poll = { urlFrom: "start.headers.location", result: "body.rows", ...done };
  const { runId } = await api.begin("core.external", { start: { url: `${server.url}/jobs` }, poll });
  expect(await api.runEnded(runId)).toMatchObject({ status: "SUCCEEDED", result: 3 });
  expect(server.requests.map(({ method, url }) => `${method} ${url}`)).toEqual([
    "POST /jobs",
    ...Array(3).fill("GET /jobs/7"),
  ]);
  expect(server.requests[1].headers).not.toHaveProperty("idempotency-key");
});

test.each([
  ["its failure expression holds", { body: { state: "broken" } }, "EXTERNAL_FAILED"],
  ["the job is not found", { status: 404 }, "HTTP_STATUS"],
  ["an expression cannot be evaluated", { body: {} }, "EXPRESSION_FAILED"],
])("poll fails the run when %s", async (_, answer, code) => {
  const [api, server] = [await executor(), await standIn(() => answer)];
  const poll = { url: server.url, failure: "body.state == 'broken'", ...done };
  const { runId } = await api.begin("core.external", { poll });
  expect(await api.runEnded(runId)).toMatchObject({ status: "FAILED", error: { code } });
});

test("polls back off, and count as heartbeats only while they are answered", async () => {
  const clock = stillClock();
  let answer = { body: { state: "busy" } };
  const server = await standIn(() => answer);
  const api = await executor({ heartbeatIntervalMs: 3_600_000, heartbeatGraceMs: 0 }, { clock });
  const poll = { url: server.url, success: done.success };
  const { runId } = await api.begin("core.external", { heartbeatTimeout: 10, poll });
  const pollAt = async () =>
    (await api.storage.rows("executor", "SELECT poll_at FROM orchestrator_runs WHERE poll_at IS NOT NULL"))[0]
      ?.pollAt;
  const nextPoll = async (delay) => {
    await expect.poll(pollAt).toBe(clock.now() + delay);
    await supervised(api, clock);
    clock.advance(delay);
  };
  for (const delay of [1000, 2000, 4000, 5000, 5000]) await nextPoll(delay);
  await expect.poll(pollAt).toBe(clock.now() + 5000);
  expect((await api.run(runId)).status).toBe("RUNNING");

  answer = { status: 503 };
  for (const delay of [5000, 5000]) await nextPoll(delay);
  clock.advance(1);
  expect((await api.runEnded(runId)).error.code).toBe("HEARTBEAT_LOST");
});

test("poll survives a restart, and start is not sent again", async () => {
  let state = "busy";
  const server = await standIn(() => ({ body: { state, href: "/jobs/7" } }));
  const before = await executor();
  const input = { start: { url: server.url }, poll: { urlFrom: "start.body.href", ...done } };
  const { runId } = await before.begin("core.external", input);
  await received(server, 2);
  await before.stop();
  state = "done";

  const api = await executor({}, { storage: before.storage });
  expect((await api.runEnded(runId)).result).toMatchObject({ status: 200, body: { state: "done" } });
  expect(server.requests.filter(({ method }) => method === "POST")).toHaveLength(1);
});

test("cancel is sent to the job's own address, and retried", async () => {
  const answers = [{ body: { id: "7" } }, { status: 500 }, { status: 404 }];
  const [api, server] = [await executor({ outboxRetryInitialMs: 5 }), await standIn(() => answers.shift())];
  const cancel = {
    urlFrom: "'/jobs/' + start.body.id",
    method: "DELETE",
    auth: { type: "bearer", token: "s3cret" },
  };
  const { runId } = await api.begin("core.external", { start: { url: server.url }, cancel }, { id: "c-1" });
  const parked = "SELECT run_id FROM orchestrator_runs WHERE checkpoint IS NOT NULL";
  await expect.poll(() => api.storage.rows("executor", parked)).toHaveLength(1);
  await api.cancel(runId);

  await expect.poll(() => api.deliveries("status=delivered")).toHaveLength(2);
  const sent = { method: "DELETE", url: "/jobs/7", headers: { "idempotency-key": "c-1:cancel" } };
  expect(server.requests.slice(1)).toMatchObject([sent, sent]);
  expect(JSON.stringify(await api.deliveries())).not.toContain("s3cret");
});

test("cancel is sent on a timeout, and not when the job itself reports the end", async () => {
  const [api, server] = [await executor({ heartbeatGraceMs: 0 }), await standIn()];
  const input = (path, more) => ({ cancel: { url: server.url + path }, ...more });
  const { runId } = await api.begin("core.external", input("/reported"));
  await api.complete(runId, { status: "cancelled" });
  await api.begin("core.external", input("/deadline"), { timeoutSeconds: 0.02 });
  await api.begin("core.external", input("/silent", { heartbeatTimeout: 0.02 }));
  expect((await received(server, 2)).map(({ url }) => url).sort()).toEqual(["/deadline", "/silent"]);
  expect(await api.deliveries(`runId=${runId}`)).toMatchObject([{ kind: "event" }]);
});

test("a cancel during start aborts it, even if the job's address is not yet known", async () => {
  const [api, server] = [await executor(), await standIn(hang)];
  const { runId } = await api.begin("core.external", {
    start: { url: server.url },
    cancel: { urlFrom: "start.body.href" },
  });
  const [start] = await received(server, 1);
  expect((await api.cancel(runId)).body.status).toBe("CANCELLED");
  await expect.poll(() => start.aborted).toBe(true);
});

test("a job that cannot work is refused with its fields", async () => {
  const api = await executor();
  const reply = await api.perform("core.external", {
    poll: { success: "body.(" },
    cancel: { urlFrom: "start.body" },
  });
  expectProblem(reply, 422, "INVALID_INPUT");
  expect(faultyPaths(reply)).toEqual(
    ["cancel/urlFrom", "poll", "poll/success"].map((path) => `/parameters/input/${path}`),
  );
});
