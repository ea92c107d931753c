import { expect, test } from "vitest";
import { answer, fail, flaky, flow, pendingTask, rig, set, statuses } from "./support.ts";

const report = set("report", ["${{ steps.a.status }}", "${{ steps.a.output }}"]);
const outputSchema = { type: "object", required: ["n"], properties: { n: { type: "number" } } };

test("an output against outputSchema fails the step", async () => {
  const api = await rig();
  const run = (value, schema) => api.runToEnd(flow(set("a", value, { outputSchema: schema })));
  expect((await run({ n: 1 }, outputSchema)).output).toEqual({ n: 1 });
  expect((await run(null, {})).status).toBe("completed");
  for (const value of [{ n: "1" }, {}, null])
    expect((await run(value, outputSchema)).error).toMatchObject({ code: "OUTPUT_INVALID", stepId: "a" });
});

test("fail ends the execution, and ignore goes on with the error readable", async () => {
  const api = await rig();
  const run = (onFailure) => api.runToEnd(flow(fail("a", { onFailure }), set("b", "${{ steps.a }}")));
  expect(statuses(await run("fail"))).toEqual({ a: "failed", b: "pending" });
  expect((await run("ignore")).output).toMatchObject({
    status: "failed",
    output: null,
    error: { code: "BROKEN" },
  });
});

test("a fallback runs after the retries, sees the error, and gives the step its output", async () => {
  const api = await rig();
  const onFailure = { fallback: [set("plan", "${{ error.message }}")] };
  const ended = await api.runToEnd(
    flow(flaky("a", 9, { retry: { max: 1, delay: "0s" }, onFailure }), report),
  );
  expect(ended.output).toEqual(["completed", "Not yet"]);
  expect(ended.steps).toMatchObject([{ attempts: 2, error: { message: "Not yet" } }, { name: "plan" }, {}]);
});

test("a fallback that fails, or misses outputSchema, fails the step", async () => {
  const api = await rig();
  const run = (step, more) => api.runToEnd(flow(fail("a", { onFailure: { fallback: [step] }, ...more })));
  expect((await run(fail("worse"))).error.stepId).toBe("a:fallback.worse");
  expect((await run(set("b", 1), { outputSchema })).error).toMatchObject({
    code: "OUTPUT_INVALID",
    stepId: "a",
  });
});

test("a container's onFailure catches a failure from inside it", async () => {
  const api = await rig();
  const onFailure = { fallback: [set("plan", "${{ error.stepId }}")] };
  const { output } = await api.runToEnd(
    flow({ id: "each", forEach: [1, 2], steps: [fail("bad")], onFailure }),
  );
  expect(output).toBe("each[0].bad");
});

test("escalate asks whether to retry, skip, supply the output or fail", async () => {
  const api = await rig();
  for (const [step, body, expected] of [
    [flaky, { choice: "retry" }, { output: ["completed", "at last"] }],
    [fail, { choice: "skip" }, { output: ["skipped", null] }],
    [fail, { choice: "supply", data: 5 }, { output: ["completed", 5] }],
    [fail, { choice: "fail" }, { status: "failed", error: { code: "BROKEN", stepId: "a" } }],
  ]) {
    const { id } = await api.start(flow({ ...step("a"), with: 1, onFailure: "escalate" }, report));
    expect(await answer(api, id, body)).toMatchObject({
      purpose: "failure",
      options: ["retry", "skip", "supply", "fail"],
    });
    expect(await api.ended(id)).toMatchObject(expected);
  }
});

test("a retry that fails asks again, and a supplied output must fit outputSchema", async () => {
  const api = await rig();
  const { id } = await api.start(flow(fail("a", { onFailure: "escalate", outputSchema })));
  await answer(api, id, { choice: "retry" });
  const task = await pendingTask(api, id);
  expect(
    (await api.post(`/api/v1/tasks/${task.id}/resolve`, { choice: "supply", data: 1 })).body.errors,
  ).toMatchObject([{ path: "/data" }]);
  await answer(api, id, { choice: "supply", data: { n: 1 } });
  expect(await api.ended(id)).toMatchObject({ output: { n: 1 }, steps: [{ attempts: 2 }] });
});

test("a step whose condition could not be computed is asked it again when it is retried", async () => {
  const api = await rig();
  for (const [approved, onFailure, status] of [
    [false, "fail", "skipped"],
    [false, "escalate", "skipped"],
    [true, "fail", "completed"],
  ]) {
    const { id } = await api.start(flow(set("pay", 1, { if: "context.approved", onFailure })));
    await api.step(id, "pay", { error: { code: "EXPRESSION_FAILED" } });
    expect((await api.send("PATCH", `/api/v1/executions/${id}/context`, { approved })).status).toBe(200);
    if (onFailure === "escalate") await answer(api, id, { choice: "retry" });
    else await api.post(`/api/v1/executions/${id}/retry`, {});
    expect(await api.ended(id)).toMatchObject({ status: "completed", steps: [{ status }] });
  }
});
