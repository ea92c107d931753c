import { expect, test } from "vitest";
import { foldHistory } from "../../services/orchestrator/engine/fold/fold.ts";
import { serve } from "../support/index.ts";
import { flow } from "./support.ts";

const START = "/api/v1/workflows/flow/executions";
const sleeper = flow({ id: "nap", sleep: "${{ inputs.nap }}" });

test("starts with one idempotency key share an execution, also under concurrency", async () => {
  const api = await serve();
  await api.register(sleeper);
  const request = { idempotencyKey: "k", input: { nap: "1h" } };
  const replies = await Promise.all(Array.from({ length: 10 }, () => api.post(START, request)));
  expect(new Set(replies.map(({ body }) => body.id)).size).toBe(1);
  expect(replies.filter(({ headers }) => headers["idempotent-replayed"])).toHaveLength(9);
  expect((await api.post(START, { ...request, input: { nap: "2h" } })).body).toMatchObject({
    status: 409,
    code: "IDEMPOTENCY_CONFLICT",
  });
});

test("Prefer: wait gives 200 if the execution ends in time, else 202", async () => {
  const api = await serve();
  await api.register(sleeper);
  expect(await api.post(START, { input: { nap: "10ms" } }, { prefer: "wait=30" })).toMatchObject({
    status: 200,
    body: { status: "completed" },
  });
  const slow = await api.post(START, { input: { nap: "1h" } }, { prefer: "wait=0.05" });
  expect(slow).toMatchObject({
    status: 202,
    body: { status: "waiting" },
    headers: { location: `/api/v1/executions/${slow.body.id}` },
  });
  expect((await api.post(START, { inptu: {} })).status).toBe(422);
  expect((await api.post(START, "{")).status).toBe(400);
  expect((await api.get("/api/v1/executions/a%00b")).status).toBe(404);
});

test("executions and histories are filtered and paged", async () => {
  const api = await serve();
  const done = await api.runToEnd(sleeper, { input: { nap: "1ms" }, correlationId: "c" });
  const open = await api.start(sleeper, { input: { nap: "1h" } });
  const list = async (query) => (await api.get(`/api/v1/executions?${query}`)).body;
  for (const query of [
    "status=completed",
    "correlationId=c",
    `traceId=${done.traceId}`,
    `cursor=${(await list("limit=1")).nextCursor}`,
  ]) {
    expect(await list(query)).toMatchObject({ items: [{ id: done.id }], nextCursor: null });
  }
  expect((await list("workflow=flow")).items).toMatchObject([{ id: open.id }, { id: done.id }]);
  const history = `/api/v1/executions/${done.id}/history`;
  const first = (await api.get(`${history}?limit=2`)).body;
  const rest = (await api.get(`${history}?cursor=${first.nextCursor}`)).body;
  expect([...first.items, ...rest.items].map(({ seq, type }) => `${seq} ${type}`)).toEqual([
    "1 execution.started",
    "2 step.started",
    "3 step.completed",
    "4 execution.completed",
  ]);
});

test("cancel reaches the run, can be repeated, and is refused after another ending", async () => {
  const api = await serve();
  const { id } = await api.start(flow({ id: "job", action: "core.external", with: {} }));
  const { runId } = await api.step(id, "job", { runId: expect.any(String) });
  for (const reason of ["not needed", "again"]) {
    expect(await api.post(`/api/v1/executions/${id}/cancel`, { reason })).toMatchObject({
      status: 200,
      body: { status: "cancelled", error: { message: "not needed" } },
    });
  }
  await expect.poll(async () => (await api.run(runId)).status).toBe("CANCELLED");
  const done = await api.runToEnd(flow({ id: "a", set: 1 }));
  expect((await api.post(`/api/v1/executions/${done.id}/cancel`)).body).toMatchObject({
    status: 409,
    code: "EXECUTION_ENDED",
  });
});

test("the stored state is the fold of the history", async () => {
  const api = await serve();
  const { id, status, error, steps } = await api.runToEnd(
    flow(
      { id: "echo", action: "core.echo", with: { a: 1 } },
      { id: "skip", if: false, set: 1 },
      {
        id: "fail",
        action: "core.fail",
        with: { message: "no", retryable: true },
        retry: { max: 1, delay: "1ms" },
      },
      { id: "nap", needs: [], sleep: "1h" },
    ),
  );
  const entries = (await api.history(id)).map(({ stepId, time, ...entry }) => ({
    ...entry,
    time: Date.parse(time),
    ...(stepId && { stepId }),
  }));
  const folded = foldHistory(entries);
  expect(steps).toHaveLength(4);
  for (const { id, status, attempts, output, error } of steps) {
    expect(folded.steps.get(id)).toMatchObject({ status, attempts, output, error });
  }
  expect(await api.storage.rows("orchestrator", "SELECT * FROM waits")).toEqual([]);
  expect(folded.execution).toMatchObject({ status, error });
  expect(folded.execution).toMatchObject(
    (await api.storage.rows("orchestrator", "SELECT seq, updated_at, ended_at FROM executions"))[0],
  );
});

test("a tenant sees nothing of another's, and has its own keys and versions", async () => {
  const api = await serve();
  const request = { input: { nap: "1h" }, idempotencyKey: "k" };
  const { id } = await api.start(sleeper, request);
  const other = { "x-tenant": "other" };
  for (const path of [`executions/${id}`, `executions/${id}/history`, "workflows/flow"])
    expect((await api.get(`/api/v1/${path}`, other)).status).toBe(404);
  for (const path of [`/api/v1/executions/${id}/cancel`, START])
    expect((await api.post(path, {}, other)).status).toBe(404);
  for (const path of ["executions", "workflows"])
    expect((await api.get(`/api/v1/${path}`, other)).body.items).toEqual([]);
  await api.post(
    "/api/v1/workflows",
    flow({ id: "a", action: "core.echo", with: "${{ execution.tenant }}" }),
    other,
  );
  expect((await api.post(START, request, { ...other, prefer: "wait=30" })).body).toMatchObject({
    version: "1",
    output: "other",
  });
  expect((await api.execution(id)).status).toBe("waiting");
});
