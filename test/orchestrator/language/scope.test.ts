import { expect, test } from "vitest";
import { answer, flow, rig, set } from "./support.ts";

test("from outside, a nested step is its latest run, or skipped if it had none", async () => {
  const api = await rig();
  const { output } = await api.runToEnd(
    flow(
      { id: "each", forEach: [1, 2], steps: [{ id: "all", parallel: { a: [set("deep", "${{ item }}")] } }] },
      { id: "none", forEach: [], steps: [set("never", 1)] },
      { id: "pick", switch: "'b'", cases: { a: [set("same", "A"), set("only", 1)], b: [set("same", "B")] } },
      set("read", "${{ [steps.deep.output, steps.never.status, steps.same.output, steps.only.status] }}"),
    ),
  );
  expect(output).toEqual([2, "skipped", "B", "skipped"]);
});

test("inside a pass, a name means that pass's step before one further out", async () => {
  const api = await rig();
  const steps = [
    set("x", "${{ item }}"),
    { id: "nap", sleep: "1ms" },
    set("y", "${{ steps.x.output + steps.top.output }}"),
  ];
  const { output } = await api.runToEnd(
    flow(set("top", 10), set("x", 0), { id: "each", forEach: [1, 2], concurrency: 2, steps }),
  );
  expect(output).toEqual([11, 12]);
});

test("context merges object outputs from any depth, one level deep, and loses no key", async () => {
  const api = await rig();
  const { context } = await api.runToEnd(
    flow(
      set("a", { kept: 1, box: { x: 1 }, n: 0 }),
      set("list", [{ ignored: 1 }]),
      { id: "each", forEach: [1, 2], steps: [set("b", { n: "${{ item }}", box: { y: 2 } })] },
      set("empty", {}),
    ),
  );
  expect(context).toEqual({ kept: 1, box: { y: 2 }, n: 2 });
});

test("a notification's result stays out of context", async () => {
  const api = await rig();
  const notify = { action: "test.echo", with: { status: 200 } };
  const { id } = await api.start(
    flow(
      set("a", { status: "new" }),
      { id: "ask", task: { title: "Go?", options: ["go"], notify } },
      set("b", "${{ context.status }}"),
    ),
  );
  await api.step(id, "ask:notify.send", { status: "completed" });
  await answer(api, id, { choice: "go" });
  expect((await api.ended(id)).output).toBe("new");
});
