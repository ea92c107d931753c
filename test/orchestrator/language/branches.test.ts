import { expect, test } from "vitest";
import { fail, flaky, flow, hold, rig, set, statuses } from "./support.ts";

test("parallel runs its branches at once and names their outputs", async () => {
  const api = await rig();
  const parallel = { z: [hold("job")], a: [hold("job")], 1: [set("no", 1, { if: false })] };
  const { id } = await api.start(flow({ id: "all", parallel }));
  await api.held(id, "all.z.job");
  await api.finish(id, "all.a.job", "A");
  await api.finish(id, "all.z.job", "Z");
  expect((await api.ended(id)).output).toEqual({ z: "Z", a: "A", 1: null });
});

test("a failed branch fails parallel and stops the others", async () => {
  const api = await rig();
  const { id } = await api.start(
    flow({ id: "all", parallel: { a: [hold("job")], b: [hold("job"), fail("bad")] } }),
  );
  const { runId } = await api.held(id, "all.a.job");
  await api.finish(id, "all.b.job");
  const ended = await api.ended(id);
  expect(ended.error).toMatchObject({ code: "BROKEN", stepId: "all.b.bad" });
  expect(statuses(ended)).toMatchObject({ all: "failed", "all.a.job": "cancelled" });
  await api.toldToStop(runId);
});

test("a race gives the winner's output, and cancels the losers' runs and tasks", async () => {
  const api = await rig();
  const race = { slow: [hold("job")], person: [{ id: "ask", task: { title: "Go?" } }], quick: [hold("job")] };
  const { id } = await api.start(flow({ id: "first", race }));
  const { runId } = await api.held(id, "first.slow.job");
  await api.finish(id, "first.quick.job", 7);
  const ended = await api.ended(id);
  expect(ended.output).toEqual({ quick: 7 });
  expect(statuses(ended)).toMatchObject({ "first.slow.job": "cancelled", "first.person.ask": "cancelled" });
  expect((await api.get(`/api/v1/tasks?status=cancelled&execution=${id}`)).body.items).toHaveLength(1);
  await api.toldToStop(runId);
});

test("a race goes on when a runner fails, and fails only when they all have", async () => {
  const api = await rig();
  const { id } = await api.start(flow({ id: "first", race: { a: [fail("bad")], b: [hold("job")] } }));
  await api.step(id, "first.a.bad", { status: "failed" });
  await api.finish(id, "first.b.job", 1);
  expect((await api.ended(id)).output).toEqual({ b: 1 });
  const lost = await api.runToEnd(flow({ id: "first", race: { a: [fail("bad")], b: [fail("bad")] } }));
  expect(lost).toMatchObject({ status: "failed", error: { code: "BROKEN" } });
});

test("of runners that need no time, the first wins", async () => {
  const api = await rig();
  const { output } = await api.runToEnd(flow({ id: "first", race: { a: [set("x", 1)], b: [set("x", 2)] } }));
  expect(output).toEqual({ a: 1 });
});

test("a retry of a container runs all its steps again, under new ids", async () => {
  const api = await rig();
  const retry = { max: 1, delay: "0s" };
  const ended = await api.runToEnd(
    flow({ id: "all", retry, parallel: { a: [set("x", 1), flaky("job", 1)] } }),
  );
  expect(ended.output).toEqual({ a: "at last" });
  expect(statuses(ended)).toEqual({
    all: "completed",
    "all.a.x": "completed",
    "all.a.job": "failed",
    "all~2.a.x": "completed",
    "all~2.a.job": "completed",
  });
  const final = await api.runToEnd(flow({ id: "each", retry, forEach: [1], steps: [fail("bad")] }));
  expect(final.steps[0]).toMatchObject({ status: "failed", attempts: 1 });
});

test("a container's timeout covers all that it holds, for each attempt", async () => {
  const api = await rig();
  const steps = [{ id: "wait", signal: "never" }];
  for (const keys of [
    { forEach: [1], steps },
    { while: true, steps },
    { until: false, steps },
    { switch: 1, cases: { 1: steps } },
    { parallel: { a: steps } },
    { race: { a: steps } },
  ]) {
    expect(
      await api.runToEnd(flow({ id: "box", ...keys, timeout: "10ms", retry: { max: 1, delay: "1ms" } })),
    ).toMatchObject({
      error: { code: "TIMEOUT", stepId: "box" },
      steps: [{ attempts: 2 }, { status: "cancelled" }, { status: "cancelled" }],
    });
  }
});
