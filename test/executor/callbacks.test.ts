import { expect, test } from "vitest";
import { hang } from "../support/index.ts";
import { action, executor, expectProblem, faultyPaths } from "./support.ts";

test("a completion's status may be in any letter case, and spelt canceled", async () => {
  const api = await executor();
  const spellings = {
    SUCCEEDED: "SUCCEEDED",
    Failed: "FAILED",
    cancelled: "CANCELLED",
    Canceled: "CANCELLED",
  };
  for (const [status, stored] of Object.entries(spellings)) {
    const { runId } = await api.begin("core.external");
    expect(await api.complete(runId, { status })).toMatchObject({
      status: 200,
      body: { runId, status: stored },
    });
  }
});

test("a completion with no usable status is 422 and changes nothing", async () => {
  const api = await executor();
  const { runId } = await api.begin("core.external");
  for (const body of [{}, { status: "running" }, { status: "timed_out" }, { status: 200 }]) {
    const reply = await api.complete(runId, body);
    expectProblem(reply, 422, "INVALID_REQUEST");
    expect(faultyPaths(reply)).toEqual(["/status"]);
  }
  expect((await api.run(runId)).status).toBe("RUNNING");
});

test("an unknown run is 404", async () => {
  const api = await executor();
  for (const runId of ["nobody", "a%00b"]) {
    expectProblem(await api.complete(runId, { status: "succeeded" }), 404, "NOT_FOUND");
    expectProblem(await api.heartbeat(runId), 404, "NOT_FOUND");
    expectProblem(await api.cancel(runId), 404, "NOT_FOUND");
    expect((await api.run(runId)).code).toBe("NOT_FOUND");
  }
});

test("the same outcome again is 200 with no second event", async () => {
  const api = await executor();
  const { runId } = await api.begin("core.external");
  const first = await api.complete(runId, { status: "succeeded", result: { a: 1, b: 2 } });
  const second = await api.complete(runId, { status: "SUCCEEDED", result: { b: 2, a: 1 } });
  expect(second).toMatchObject({ status: 200, body: first.body });
  expect(await api.deliveries()).toHaveLength(1);
  expect((await api.run(runId)).refusedCompletions).toEqual([]);
});

test("another outcome is 409 with the run's status, and is kept for audit", async () => {
  const api = await executor();
  const { runId } = await api.begin("core.external");
  await api.complete(runId, { status: "succeeded", result: 1 });
  const late = [
    { status: "failed", error: "late" },
    { status: "succeeded", result: 2 },
  ];
  for (const body of [...late, ...late]) {
    const reply = await api.complete(runId, body);
    expectProblem(reply, 409, "RUN_ENDED");
    expect(reply.body.runStatus).toBe("SUCCEEDED");
  }
  const run = await api.run(runId);
  expect(run.result).toBe(1);
  expect(run.refusedCompletions).toHaveLength(2);
  expect(run.refusedCompletions.map(({ payload }) => payload)).toEqual(expect.arrayContaining(late));
  expect(await api.deliveries()).toHaveLength(1);
});

test("a heartbeat records phase and progress, and is 409 once the run has ended", async () => {
  const api = await executor();
  const { runId } = await api.begin("core.external");
  expect((await api.heartbeat(runId, { phase: "upload", progress: { done: 3 } })).status).toBe(200);
  expect((await api.heartbeat(runId)).status).toBe(200);
  expectProblem(await api.heartbeat(runId, { progress: "x".repeat(70_000) }), 413, "TOO_LARGE");
  expect(await api.run(runId)).toMatchObject({ status: "RUNNING", phase: "upload", progress: { done: 3 } });

  await api.cancel(runId);
  const reply = await api.heartbeat(runId, { phase: "late" });
  expectProblem(reply, 409, "RUN_ENDED");
  expect(reply.body.runStatus).toBe("CANCELLED");
  expect((await api.run(runId)).phase).toBe("cancelled");
});

test("a cancel aborts the action, and what it then returns is dropped", async () => {
  const stubborn = action(
    "test.stubborn",
    (_, { signal }) => new Promise((resolve) => signal.addEventListener("abort", () => resolve("late"))),
  );
  const api = await executor({}, { actions: [stubborn] });
  const { runId } = await api.begin("test.stubborn");
  const cancelled = {
    status: "CANCELLED",
    result: null,
    error: { code: "CANCELLED", message: "not needed" },
  };
  expect(await api.cancel(runId, { reason: "not needed" })).toMatchObject({ status: 200, body: cancelled });
  expect(stubborn.calls[0].context.signal.aborted).toBe(true);

  expect(await api.cancel(runId, { reason: "again" })).toMatchObject({ status: 200, body: cancelled });
  expect(await api.complete(runId, { status: "cancelled" })).toMatchObject({ status: 200, body: cancelled });
  expectProblem(
    await api.complete(runId, { status: "failed", error: { retryable: true } }),
    409,
    "RUN_ENDED",
  );
  expect(await api.deliveries()).toHaveLength(1);
});

test("a completion for a hosted action ends the run and aborts the action", async () => {
  const stuck = action("test.stuck", hang);
  const api = await executor({}, { actions: [stuck] });
  const { runId } = await api.begin("test.stuck");
  expect((await api.complete(runId, { status: "succeeded", result: 1 })).status).toBe(200);
  expect(stuck.calls[0].context.signal.aborted).toBe(true);
  expectProblem(await api.cancel(runId), 409, "RUN_ENDED");
});

test("when success, failure, cancel and the deadline race, exactly one wins", async () => {
  const api = await executor();
  const race = async (index) => {
    const { runId } = await api.begin("core.external", null, { timeoutSeconds: 0.001 + index * 0.02 });
    const rivals = [
      ["SUCCEEDED", () => api.complete(runId, { status: "succeeded" })],
      ["FAILED", () => api.complete(runId, { status: "failed" })],
      ["CANCELLED", () => api.cancel(runId)],
    ];
    rivals.push(...rivals.splice(0, index % 3));
    const replies = await Promise.all(rivals.map(([, send]) => send()));
    const { status } = await api.run(runId);
    expect(replies.map((reply) => reply.status)).toEqual(
      rivals.map(([name]) => (name === status ? 200 : 409)),
    );
    expect(await api.deliveries(`runId=${runId}`)).toMatchObject([
      { envelope: { type: `aionix.openact.action.${status.toLowerCase()}` } },
    ]);
  };
  await Promise.all(Array.from({ length: 24 }, (_, index) => race(index)));
});
