import { expect, test } from "vitest";
import { fail, flow, hold, rig, set, signal } from "./support.ts";

const child = (steps, more = {}) => ({ name: "child", steps, ...more });
const call = (more = {}) => flow({ id: "call", workflow: "child", ...more });
const childOf = async (api, id) => (await api.step(id, "call", { runId: expect.any(String) })).runId;

test("a child gets `with` as its input, shares the trace, and gives the step its output", async () => {
  const api = await rig();
  const inputs = { type: "object", properties: { n: { type: "number", default: 1 } } };
  await api.register(child([set("x", "${{ inputs.n * 2 }}")], { inputs }));
  const parent = await api.runToEnd(call({ with: { n: "${{ 20 + 1 }}" } }));
  expect(parent.output).toBe(42);
  expect(await api.execution(parent.steps[0].runId)).toMatchObject({
    parent: { executionId: parent.id, stepId: "call" },
    traceId: parent.traceId,
    correlationId: parent.correlationId,
  });
  expect((await api.runToEnd(call())).output).toBe(2);
  expect((await api.runToEnd(call({ with: { n: "${{ 'x' }}" } }))).error.code).toBe("INVALID_INPUT");
});

test("version picks the child's; without it the latest runs", async () => {
  const api = await rig();
  await api.register(child([set("x", "old")], { version: "1.10" }));
  await api.register(child([set("x", "new")]));
  expect(
    (await api.runToEnd("name: flow\nsteps: [{ id: call, workflow: child, version: 1.10 }]")).output,
  ).toBe("old");
  expect((await api.runToEnd(call())).output).toBe("new");
});

test("with wait: false the step gives the child's id, and the child outlives its parent", async () => {
  const api = await rig();
  await api.register(child([{ id: "wait", signal: "go" }]));
  const { output: id } = await api.runToEnd(call({ wait: false }));
  await signal(api, id, "go", 5);
  expect(await api.ended(id)).toMatchObject({ workflow: "child", output: 5 });
});

test("delay holds the child until its time", async () => {
  const api = await rig();
  await api.register(child([set("x", 1)]));
  const { output: id } = await api.runToEnd(call({ wait: false, delay: "2999-01-01T00:00:00Z" }));
  expect(await api.execution(id)).toMatchObject({ status: "pending", startAt: "2999-01-01T00:00:00.000Z" });
  for (const delay of ["0s", "20ms"]) expect((await api.runToEnd(call({ delay }))).output).toBe(1);
  expect((await api.runToEnd(call({ delay: "${{ 'soon' }}" }))).error.code).toBe("EXPRESSION_FAILED");
});

test("a child's failure is the step's, and what the child left undone is not laid on the parent", async () => {
  const api = await rig();
  await api.register(child([set("x", 1, { compensate: { action: "test.fail" } }), fail("bad")]));
  const { error, steps } = await api.runToEnd(call());
  expect(error).toMatchObject({ code: "BROKEN", stepId: "call" });
  expect(error).not.toHaveProperty("uncompensated");
  expect((await api.execution(steps[0].runId)).error).toMatchObject({ stepId: "bad", uncompensated: ["x"] });
});

test("cancelling the parent cancels the child and its run; cancelling the child fails the parent", async () => {
  const api = await rig();
  await api.register(child([hold("job")]));
  const first = await api.start(call());
  const childId = await childOf(api, first.id);
  const { runId } = await api.held(childId, "job");
  await api.post(`/api/v1/executions/${first.id}/cancel`, {});
  expect((await api.ended(childId)).status).toBe("cancelled");
  await api.toldToStop(runId);

  const second = await api.start(call());
  await api.post(`/api/v1/executions/${await childOf(api, second.id)}/cancel`, {});
  expect(await api.ended(second.id)).toMatchObject({ status: "failed", error: { code: "CANCELLED" } });
});

test("a workflow may call itself, 32 levels deep and no more", async () => {
  const api = await rig();
  const workflow = flow({
    id: "call",
    if: "inputs.n > 0",
    workflow: "flow",
    with: { n: "${{ inputs.n - 1 }}" },
  });
  expect((await api.runToEnd(workflow, { input: { n: 32 } })).status).toBe("completed");
  expect((await api.runToEnd(workflow, { input: { n: 33 } })).error).toMatchObject({
    code: "LIMIT_EXCEEDED",
    message: expect.stringMatching(/32 levels/),
  });
});
