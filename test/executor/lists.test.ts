import { expect, test } from "vitest";
import { command } from "../support/index.ts";
import { executor, expectProblem, PATIENT, RUNS } from "./support.ts";

test("a run shows its command and its outcome", async () => {
  const api = await executor();
  const sent = command(
    "core.echo",
    { a: 1 },
    { deadline: "2999-01-01T01:00:00+01:00", labels: { team: "x" } },
  );
  const { runId } = (await api.execute(sent, PATIENT)).body;
  expect(await api.run(runId)).toMatchObject({
    runId,
    commandId: sent.id,
    tenant: "default",
    target: sent.target,
    status: "SUCCEEDED",
    phase: "succeeded",
    input: { a: 1 },
    result: { a: 1 },
    error: null,
    correlationId: sent.id,
    traceId: sent.traceId,
    labels: { team: "x" },
    heartbeatAt: expect.any(String),
    deadlineAt: "2999-01-01T00:00:00.000Z",
  });
  expect(await api.storage.rows("executor", "SELECT run_id FROM orchestrator_runs")).toEqual([{ runId }]);
  expect(await api.storage.rows("executor", "SELECT run_id FROM orchestrator_outbox")).toEqual([{ runId }]);
});

test("runs are filtered by status, correlationId, traceId and commandId", async () => {
  const api = await executor();
  await api.outcome("core.echo", 1, { id: "a", correlationId: 'o"1', traceId: "t1" });
  await api.outcome("core.fail", { message: "no" }, { id: "b", correlationId: 'o"1', traceId: "t2" });
  await api.begin("core.external", null, { id: "c", traceId: "t2" });
  const found = async (query) => (await api.runs(query)).map(({ commandId }) => commandId).join("");
  expect(await found("")).toBe("cba");
  expect(await found("status=RUNNING")).toBe("c");
  expect(await found("status=failed")).toBe("b");
  expect(await found("correlationId=o%221")).toBe("ba");
  expect(await found("traceId=t2")).toBe("cb");
  expect(await found("traceId=t2&correlationId=o%221")).toBe("b");
  expect(await found("commandId=a")).toBe("a");
});

test.each([RUNS, "/api/v1/outbox"])(
  "paging %s misses and repeats nothing while runs arrive",
  async (path) => {
    const api = await executor();
    const runIds = [];
    for (let i = 0; i < 6; i++) runIds.unshift((await api.outcome("core.echo", i)).runId);
    const pages = [];
    for (let cursor = ""; cursor !== null; ) {
      const { body } = await api.get(`${path}?limit=2&cursor=${cursor}`);
      pages.push(body.items.map(({ runId }) => runId));
      cursor = body.nextCursor;
      await api.outcome("core.echo", "newer");
    }
    expect(pages).toEqual([runIds.slice(0, 2), runIds.slice(2, 4), runIds.slice(4)]);
  },
);

test("a bad filter or limit is 422", async () => {
  const api = await executor();
  for (const query of ["status=done", "limit=0", "limit=1001", "limit=ten", "colour=red"])
    expectProblem(await api.get(`${RUNS}?${query}`), 422, "INVALID_REQUEST");
});
