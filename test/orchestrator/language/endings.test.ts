import { expect, test } from "vitest";
import { echo, fail, flow, hold, rig, set, signal, statuses } from "./support.ts";

const undo = (input) => ({ compensate: { action: "test.echo", with: input } });
const inputsOf = (api, id) => api.sent(id).map(({ parameters }) => parameters.input);
const cancel = (api, id) => api.post(`/api/v1/executions/${id}/cancel`, {});

test("a failure compensates the completed steps in reverse, and then runs the workflow's onFailure", async () => {
  const api = await rig();
  const steps = [
    set("a", "A", undo("${{ steps.a.output }}")),
    { id: "each", forEach: [1, 2], steps: [set("b", 1, undo("${{ item }}"))], ...undo("each") },
    set("skipped", 1, { if: false, ...undo("no") }),
    fail("saved", { with: "saved", onFailure: { fallback: [set("plan", 1, undo("plan"))] }, ...undo("no") }),
    fail("bad", { with: "bad", ...undo("no") }),
  ];
  const onFailure = [echo("tell", "${{ error.stepId }} after ${{ steps.a.output }}")];
  const { id, status, error } = await api.runToEnd({ ...flow(...steps), onFailure });
  expect([status, error.code, error.uncompensated]).toEqual(["failed", "BROKEN", undefined]);
  expect(inputsOf(api, id)).toEqual(["saved", "bad", "plan", "each", 2, 1, "A", "bad after A"]);
});

test("a cancellation compensates in reverse order of completion, and leaves out onFailure", async () => {
  const api = await rig();
  const parallel = { a: [hold("job", undo("a"))], b: [hold("job", undo("b"))] };
  const { id } = await api.start({
    ...flow({ id: "all", parallel }, { id: "wait", signal: "s" }),
    onFailure: [echo("tell", "no")],
  });
  await api.finish(id, "all.b.job");
  await api.step(id, "all.b.job", { status: "completed" });
  await api.finish(id, "all.a.job");
  await api.step(id, "wait", { status: "waiting" });
  await cancel(api, id);
  expect((await api.ended(id)).status).toBe("cancelled");
  expect(inputsOf(api, id).slice(2)).toEqual(["a", "b"]);
});

test("an execution that completes compensates nothing, and each visit of a step is compensated", async () => {
  const api = await rig();
  const steps = [
    set("add", { n: "${{ context.?n.orValue(0) + 1 }}" }, undo("${{ steps.add.output.n }}")),
    set("again", null, { if: "context.n < 2", onSuccess: { goto: "add" } }),
  ];
  expect(inputsOf(api, (await api.runToEnd(flow(...steps))).id)).toEqual([]);
  const { id } = await api.runToEnd({ ...flow(...steps), outputs: "${{ inputs.absent }}" });
  expect(inputsOf(api, id)).toEqual([2, 1]);
  expect(new Set(api.sent(id).map(({ extensions }) => extensions.effectKey)).size).toBe(2);
});

test("a compensation that fails is retried, then named in the error, and the others still run", async () => {
  const api = await rig();
  const ended = await api.runToEnd(
    flow(
      set("a", 1, undo("a")),
      set("b", 1, { compensate: { action: "test.flaky", with: 9, retry: { max: 1, delay: "0s" } } }),
      set("c", 1, undo("${{ inputs.absent }}")),
      fail("bad"),
    ),
  );
  expect(ended.error).toMatchObject({ code: "BROKEN", stepId: "bad", uncompensated: ["c", "b"] });
  expect(inputsOf(api, ended.id)).toEqual([null, 9, 9, "a"]);
});

test("the execution stays open while it cleans up, and a failing onFailure keeps the first error", async () => {
  const api = await rig();
  const { id } = await api.start({
    ...flow(set("a", 1, { compensate: { action: "test.hold" } }), fail("bad")),
    onFailure: [fail("worse")],
  });
  await api.held(id, "a:compensate.undo");
  expect(await api.execution(id)).toMatchObject({ ending: "failed", endedAt: null });
  await api.finish(id, "a:compensate.undo");
  const ended = await api.ended(id);
  expect(ended.error.stepId).toBe("bad");
  expect(statuses(ended)[":onFailure.worse"]).toBe("failed");
});

test("the workflow's timeout fails or cancels it, after its compensations", async () => {
  const api = await rig();
  const workflow = {
    ...flow(set("a", 1, undo("a")), { id: "wait", signal: "s", onFailure: "ignore" }),
    timeout: "20ms",
    onFailure: [echo("tell", "told")],
  };
  for (const [onTimeout, status, sent] of [
    [undefined, "failed", ["a", "told"]],
    ["fail", "failed", ["a", "told"]],
    ["cancel", "cancelled", ["a"]],
  ]) {
    const ended = await api.runToEnd({ ...workflow, onTimeout });
    expect(ended).toMatchObject({ status, error: { code: "TIMEOUT" } });
    expect(inputsOf(api, ended.id)).toEqual(sent);
  }
});

test("onTimeout: pause holds the execution until it is resumed", async () => {
  const api = await rig();
  const { id } = await api.start({
    ...flow({ id: "wait", signal: "s" }, set("b", 2)),
    timeout: "20ms",
    onTimeout: "pause",
  });
  await expect.poll(async () => (await api.execution(id)).status).toBe("paused");
  await signal(api, id, "s", 1);
  expect(statuses(await api.execution(id))).toEqual({ wait: "completed", b: "paused" });
  await api.post(`/api/v1/executions/${id}/resume`, {});
  expect((await api.ended(id)).output).toBe(2);
});
