import { expect, test } from "vitest";
import { echo, fail, flow, hold, rig, set, statuses } from "./support.ts";

test("forEach makes one pass at a time, with item and index", async () => {
  const api = await rig();
  const steps = [hold("wait"), set("out", ["${{ index }}", "${{ item }}"])];
  const { id } = await api.start(flow({ id: "each", forEach: "inputs.list", steps }), {
    input: { list: ["a", null] },
  });
  await api.held(id, "each[0].wait");
  expect(statuses(await api.execution(id))).not.toHaveProperty(["each[1].wait"]);
  await api.finish(id, "each[0].wait");
  await api.finish(id, "each[1].wait");
  expect((await api.ended(id)).output).toEqual([
    [0, "a"],
    [1, null],
  ]);
});

test("concurrency bounds the open passes, and the outputs keep the input's order", async () => {
  const api = await rig();
  const { id } = await api.start(
    flow({ id: "each", forEach: [1, 2, 3], concurrency: 2, steps: [hold("job")] }),
  );
  await api.held(id, "each[1].job");
  expect(Object.keys(statuses(await api.execution(id)))).toEqual(["each", "each[0].job", "each[1].job"]);
  for (const n of [1, 2, 0]) await api.finish(id, `each[${n}].job`, n);
  expect((await api.ended(id)).output).toEqual([0, 1, 2]);
});

test("in nested loops, item and index are the nearest loop's that has one", async () => {
  const api = await rig();
  const inner = {
    id: "inner",
    forEach: "item",
    steps: [set("x", "${{ steps.row.output }}:${{ index }}:${{ item }}")],
  };
  const grid = flow({
    id: "outer",
    forEach: "[['a', 'b'], [], ['c']]",
    steps: [set("row", "${{ index }}"), inner],
  });
  expect((await api.runToEnd(grid)).output).toEqual([["0:0:a", "0:1:b"], [], ["2:0:c"]]);
  const twice = { id: "twice", while: "index < 2", steps: [set("x", "${{ item }}${{ index }}")] };
  expect((await api.runToEnd(flow({ id: "outer", forEach: ["a"], steps: [twice] }))).output).toEqual([
    ["a0", "a1"],
  ]);
});

test("forEach over nothing gives [], a skipped pass gives null, and a value that is no list fails", async () => {
  const api = await rig();
  const workflow = flow({
    id: "each",
    forEach: "inputs.list",
    concurrency: 99,
    steps: [set("x", 1, { if: "item" })],
  });
  const run = (list) => api.runToEnd(workflow, { input: { list } });
  expect((await run([])).output).toEqual([]);
  expect((await run([false, true])).output).toEqual([null, 1]);
  for (const list of [null, "abc", { a: 1 }, 3])
    expect((await run(list)).error).toMatchObject({
      message: expect.stringMatching(/needs a list/),
      stepId: "each",
    });
});

test("a failed pass fails the loop, cancels the open passes and begins no more", async () => {
  const api = await rig();
  const steps = [hold("job"), fail("bad")];
  const { id } = await api.start(flow({ id: "each", forEach: [1, 2, 3], concurrency: 2, steps }));
  const { runId } = await api.held(id, "each[0].job");
  await api.finish(id, "each[1].job");
  const ended = await api.ended(id);
  expect(ended.error).toMatchObject({ code: "BROKEN", stepId: "each[1].bad" });
  expect(statuses(ended)).toMatchObject({ each: "failed", "each[0].job": "cancelled" });
  expect(statuses(ended)).not.toHaveProperty(["each[2].job"]);
  await api.toldToStop(runId);
});

test("while asks before each pass and until after it", async () => {
  const api = await rig();
  const steps = [echo("count", "${{ index }}")];
  for (const [keys, output] of [
    [{ while: false }, []],
    [{ until: true }, [0]],
    [{ while: "index < 3" }, [0, 1, 2]],
    [{ until: "index == 1" }, [0, 1]],
    [{ until: "steps.count.output == 2" }, [0, 1, 2]],
    [{ while: "steps.count.status == 'pending' || steps.count.output < 1" }, [0, 1]],
    [{ while: "index < 2", maxIterations: 2 }, [0, 1]],
    [{ until: "index == 1", maxIterations: 2 }, [0, 1]],
  ]) {
    expect((await api.runToEnd(flow({ id: "loop", ...keys, steps }))).output, JSON.stringify(keys)).toEqual(
      output,
    );
  }
});

test("a loop fails rather than pass maxIterations, or if its condition is not a boolean", async () => {
  const api = await rig();
  for (const [keys, code, passes] of [
    [{ while: true, maxIterations: 2 }, "LIMIT_EXCEEDED", 2],
    [{ until: false, maxIterations: 1 }, "LIMIT_EXCEEDED", 1],
    [{ while: "inputs" }, "EXPRESSION_FAILED", 0],
    [{ until: "inputs.absent" }, "EXPRESSION_FAILED", 1],
  ]) {
    const { error, steps } = await api.runToEnd(flow({ id: "loop", ...keys, steps: [set("x", 1)] }));
    expect(error).toMatchObject({ code, stepId: "loop" });
    expect(steps).toHaveLength(1 + passes);
  }
});

test("an endless loop ends at maxAttempts, which only the workflow's onFailure hears of", async () => {
  const api = await rig({ maxAttempts: 20 });
  const onFailure = [{ id: "tell", forEach: ["ops"], steps: [set("note", "${{ error.code }}")] }];
  for (const step of [set("x", 1), set("x", 1, { if: false })]) {
    const ended = await api.runToEnd({
      ...flow({ id: "loop", while: true, onFailure: "ignore", steps: [step] }),
      onFailure,
    });
    expect(ended.error.message).toMatch(/limit of 20/);
    expect(ended.steps.at(-1)).toMatchObject({ name: "note", output: "LIMIT_EXCEEDED" });
  }
});
