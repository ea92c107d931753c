import { expect, test } from "vitest";
import { echo, fail, flaky, flow, hold, rig, set, statuses } from "./support.ts";

test("a jump forward skips the steps between, on success or on failure", async () => {
  const api = await rig();
  const run = async (first) =>
    Object.values(statuses(await api.runToEnd(flow(first, set("b", 2), set("c", 3)))));
  const jump = { goto: "c" };
  expect(await run(set("a", 1, { onSuccess: jump }))).toEqual(["completed", "skipped", "completed"]);
  expect(await run(fail("a", { onFailure: jump }))).toEqual(["failed", "skipped", "completed"]);
  expect(await run(set("a", 1, { if: false, onSuccess: jump }))).toEqual([
    "skipped",
    "completed",
    "completed",
  ]);
});

test("a jump back runs the steps again, with a new effect key on each visit", async () => {
  const api = await rig();
  const { id, output } = await api.runToEnd(
    flow(
      set("start", { n: 0 }),
      echo("add", { n: "${{ context.n + 1 }}" }),
      set("again", null, { if: "context.n < 3", onSuccess: { goto: "add" } }),
    ),
  );
  expect(output).toEqual({ n: 3 });
  expect(api.sent(id).map(({ extensions }) => extensions.effectKey)).toEqual([
    `${id}/add`,
    `${id}/add/2`,
    `${id}/add/3`,
  ]);
});

test("retries share their visit's effect key, and each visit has its own retries", async () => {
  const api = await rig();
  const { id, output } = await api.runToEnd(
    flow(flaky("a", 3, { retry: { max: 1, delay: "0s" }, onFailure: { goto: "a" } })),
  );
  expect(output).toBe("at last");
  expect(api.sent(id).map(({ extensions }) => extensions.effectKey.slice(id.length))).toEqual([
    "/a",
    "/a",
    "/a/2",
    "/a/2",
  ]);
});

test("a container that is visited again gives its steps new effect keys", async () => {
  const api = await rig();
  const { id } = await api.runToEnd(
    flow(
      { id: "each", forEach: [1], steps: [echo("add", { n: "${{ context.?n.orValue(0) + 1 }}" })] },
      set("again", null, { if: "steps.add.output.n < 2", onSuccess: { goto: "each" } }),
    ),
  );
  expect(api.sent(id).map(({ extensions }) => extensions.effectKey)).toEqual([
    `${id}/each[0].add`,
    `${id}/each~2[0].add`,
  ]);
});

test("jumps that never end stop at maxAttempts", async () => {
  const api = await rig({ maxAttempts: 10 });
  expect(await api.runToEnd(flow(set("a", 1, { onSuccess: { goto: "a" } })))).toMatchObject({
    error: { code: "LIMIT_EXCEEDED" },
    steps: [{ attempts: 10 }],
  });
});

test("onSuccess: complete ends the execution from any depth, and stops what is under way", async () => {
  const api = await rig();
  const each = {
    id: "each",
    forEach: [1, 2],
    steps: [hold("find", { onSuccess: "complete" }), set("rest", 1)],
  };
  const { id } = await api.start(
    flow({ id: "all", parallel: { a: [each], b: [hold("job")] } }, set("last", 1)),
  );
  const { runId } = await api.held(id, "all.b.job");
  await api.finish(id, "all.a.each[0].find", "found");
  const ended = await api.ended(id);
  expect(ended).toMatchObject({ status: "completed", output: "found" });
  expect(statuses(ended)).toMatchObject({
    "all.a.each[0].rest": "skipped",
    "all.b.job": "cancelled",
    last: "skipped",
  });
  await api.toldToStop(runId);

  const early = flow(set("a", 1, { onSuccess: "complete" }), set("b", 2));
  expect((await api.runToEnd({ ...early, outputs: "${{ steps.b.status }}" })).output).toBe("skipped");
});
