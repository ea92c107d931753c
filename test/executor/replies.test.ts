import { expect, test } from "vitest";
import { command, hang, latch } from "../support/index.ts";
import { ASYNC, action, executor, expectProblem, faultyPaths, PATIENT, RUNS, received } from "./support.ts";

const runId = expect.any(String);

test("done in time: 200 with the result", async () => {
  const api = await executor();
  const reply = await api.perform("core.echo", { a: 1 }, { id: "c-1" }, PATIENT);
  expect(reply.status).toBe(200);
  expect(reply.body).toEqual({ status: "succeeded", result: { a: 1 }, runId, correlationId: "c-1" });
  expect(reply.headers).not.toHaveProperty("idempotent-replayed");
});

test("the action failed in time: 200 with the error", async () => {
  const api = await executor();
  const reply = await api.perform("core.fail", { message: "no" }, { correlationId: "order-7" }, PATIENT);
  expect(reply.status).toBe(200);
  const error = { code: "ACTION_FAILED", message: "no", retryable: false };
  expect(reply.body).toEqual({ status: "failed", error, runId, correlationId: "order-7" });
});

test("the action was cancelled in time: 200 with the error", async () => {
  const stuck = action("test.stuck", hang);
  const api = await executor({}, { actions: [stuck] });
  const reply = api.perform("test.stuck", null, {}, PATIENT);
  await expect.poll(() => stuck.calls).toHaveLength(1);
  await api.cancel((await api.runs())[0].runId);
  expect(await reply).toMatchObject({
    status: 200,
    body: { status: "cancelled", error: { code: "CANCELLED" } },
  });
});

test("the action timed out in time: 200 with the error", async () => {
  const api = await executor();
  const reply = await api.perform("core.sleep", { ms: 600_000 }, { timeoutSeconds: 0.05 }, PATIENT);
  expect(reply).toMatchObject({ status: 200, body: { status: "timed_out", error: { code: "TIMEOUT" } } });
});

test("external: 202 with Location, whatever wait is preferred", async () => {
  const api = await executor();
  const { status, body, headers } = await api.perform(
    "core.external",
    null,
    { id: "c-1" },
    { prefer: "wait=600" },
  );
  expect(status).toBe(202);
  expect(body).toEqual({
    status: "running",
    phase: "running",
    runId,
    correlationId: "c-1",
    heartbeatTimeout: 30,
    statusTtl: 600,
    completionUrl: expect.stringContaining(`${api.url}${RUNS}/${body.runId}/completion?token=`),
    heartbeatUrl: expect.stringContaining(`${api.url}${RUNS}/${body.runId}/heartbeat?token=`),
  });
  expect((await api.get(headers.location)).body).toMatchObject({ runId: body.runId, status: "RUNNING" });
});

test("still going after the wait: 202 with Location, and the event follows", async () => {
  const gate = latch();
  const api = await executor({}, { actions: [action("test.slow", () => gate.opened.then(() => 7))] });
  const { status, body, headers } = await api.perform(
    "test.slow",
    null,
    { id: "c-1" },
    { prefer: "wait=0.05" },
  );
  expect(status).toBe(202);
  const running = { status: "running", phase: "running", heartbeatTimeout: 30, statusTtl: 600 };
  expect(body).toEqual({ ...running, runId, correlationId: "c-1" });
  expect(headers.location).toBe(`${RUNS}/${body.runId}`);
  gate.open();
  expect((await received(api.receiver, 1))[0].body).toMatchObject({ runId: body.runId, data: { output: 7 } });
});

test.each([
  ["id", { id: "same" }],
  ["idempotencyKey", { idempotencyKey: "same" }],
])("same %s, target and parameters: the first run's answer, replayed", async (_, identity) => {
  const counted = action("test.count", (input) => input);
  const api = await executor({}, { actions: [counted] });
  const first = await api.perform("test.count", { a: 1, b: { c: 2, d: 3 } }, identity, PATIENT);
  const second = await api.perform("test.count", { b: { d: 3, c: 2 }, a: 1 }, identity, PATIENT);
  expect(second).toMatchObject({ status: 200, text: first.text, headers: { "idempotent-replayed": "true" } });
  expect(counted.calls).toHaveLength(1);
  expect(await api.deliveries()).toHaveLength(1);
});

test.each([
  ["id", { id: "same" }],
  ["idempotencyKey", { idempotencyKey: "same" }],
])("same %s with another target or parameters: 409", async (_, identity) => {
  const api = await executor();
  const first = await api.outcome("core.echo", { ms: 1 }, identity);
  for (const [name, input] of [
    ["core.echo", { ms: 2 }],
    ["core.sleep", { ms: 1 }],
  ]) {
    const reply = await api.perform(name, input, identity);
    expectProblem(reply, 409, "IDEMPOTENCY_CONFLICT");
    expect(reply.body.runId).toBe(first.runId);
  }
  expect(await api.runs()).toHaveLength(1);
});

test("not JSON: 400", async () => {
  const api = await executor();
  const path = `/actions/${command("core.echo").target}/execute`;
  for (const body of ["", "{", "a=1", Buffer.from([0x22, 0xc3, 0x28, 0x22])])
    expectProblem(await api.post(path, body), 400, "MALFORMED_BODY");
});

test("bad envelope: 422 naming each field", async () => {
  const api = await executor();
  const bad = {
    id: "x".repeat(201),
    timestamp: "yesterday",
    source: "me",
    timeoutSeconds: -1,
    traceId: undefined,
  };
  const reply = await api.perform("core.echo", 1, bad);
  expectProblem(reply, 422, "INVALID_ENVELOPE");
  expect(faultyPaths(reply)).toEqual(["/id", "/source", "/timeoutSeconds", "/timestamp", "/traceId"]);
  for (const body of ["null", "[]", "7"])
    expectProblem(
      await api.post(`/actions/${command("core.echo").target}/execute`, body),
      422,
      "INVALID_ENVELOPE",
    );
  expect(await api.runs()).toEqual([]);
});

test("unsupported version: 422", async () => {
  const api = await executor();
  const reply = await api.perform("core.echo", 1, { schemaVersion: "0.2.0" });
  expectProblem(reply, 422, "UNSUPPORTED_VERSION");
  expect(faultyPaths(reply)).toEqual(["/schemaVersion"]);
  expect(await api.outcome("core.echo", 1, { schemaVersion: "0.1.12" })).toMatchObject({ result: 1 });
});

test("input against the action's schema: 422 naming each field", async () => {
  const api = await executor();
  const reply = await api.perform("core.fail", { retryable: "yes", extra: 1 });
  expectProblem(reply, 422, "INVALID_INPUT");
  expect(faultyPaths(reply)).toEqual(
    ["extra", "message", "retryable"].map((key) => `/parameters/input/${key}`),
  );
});

test("bad token: 401", async () => {
  const api = await executor({ token: "right" });
  for (const caller of [api.anonymous, api.as("wrong")]) {
    const reply = await caller.perform("core.echo", 1);
    expectProblem(reply, 401, "UNAUTHENTICATED");
    expect(reply.headers["www-authenticate"]).toBe("Bearer");
  }
  expect(await api.runs()).toEqual([]);
});

test("missing scope or another tenant: 403", async () => {
  const api = await executor({ token: "right" });
  expectProblem(await api.perform("core.echo", 1, { authzScopes: ["runs:read"] }), 403, "MISSING_SCOPE");
  const target = "trn:openact:other:action/core/echo";
  expectProblem(await api.perform("core.echo", 1, { target }), 403, "WRONG_TENANT");
});

test("unknown action: 404", async () => {
  const api = await executor();
  const typo = await api.perform("core.ecko", 1);
  expectProblem(typo, 404, "UNKNOWN_ACTION");
  expect(typo.body.detail).toContain("core.echo");
  for (const target of ["trn:openact:default:action/core/echo@v9", "trn:other:default:action/core/echo"])
    expectProblem(await api.perform("core.echo", 1, { target }), 404, "UNKNOWN_ACTION");
});

test("too large: 413", async () => {
  const api = await executor({ maxBodyBytes: 2000 });
  expectProblem(await api.perform("core.echo", "x".repeat(2000)), 413, "TOO_LARGE");
});

test("overloaded: 429 with Retry-After, though a replay is still answered", async () => {
  const api = await executor({ maxInFlight: 1 });
  const first = command("core.sleep", { ms: 600_000 });
  const { body } = await api.execute(first, ASYNC);
  const refused = command("core.echo", 1);
  const reply = await api.execute(refused);
  expectProblem(reply, 429, "OVERLOADED");
  expect(reply.headers["retry-after"]).toBe("1");
  expect(await api.execute(first, ASYNC)).toMatchObject({ status: 202, body: { runId: body.runId } });

  await api.cancel(body.runId);
  await expect.poll(async () => (await api.execute(refused, PATIENT)).body.result).toBe(1);
});
