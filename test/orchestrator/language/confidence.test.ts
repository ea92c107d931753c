import { expect, test } from "vitest";
import { succeeded } from "../support.ts";
import { answer, echo, flow, pendingTask, rig, set, statuses } from "./support.ts";

test("an output at the threshold passes; a lower or missing confidence goes to a task", async () => {
  const api = await rig();
  const sure = await api.runToEnd(flow(set("a", { confidence: 0.8 }, { minConfidence: 0.8 })));
  expect(sure.status).toBe("completed");
  for (const output of [{ confidence: 0.79 }, { confidence: "high" }, {}, null]) {
    const { id } = await api.start(flow(set("a", output, { minConfidence: 0.8 })));
    expect(await pendingTask(api, id)).toMatchObject({ purpose: "uncertain", data: { output } });
  }
});

test("escalate asks whether to accept, retry, supply the output or fail", async () => {
  const api = await rig();
  const workflow = flow(echo("a", { confidence: 0 }, { minConfidence: 1, onUncertain: "escalate" }));
  for (const [answers, expected] of [
    [[{ choice: "accept" }], { output: { confidence: 0 } }],
    [[{ choice: "supply", data: "mine" }], { output: "mine" }],
    [[{ choice: "fail" }], { status: "failed", error: { code: "UNCERTAIN" } }],
    [[{ choice: "retry" }, { choice: "accept" }], { status: "completed", steps: [{ attempts: 2 }] }],
  ]) {
    const { id } = await api.start(workflow);
    for (const body of answers) await answer(api, id, body);
    expect(await api.ended(id)).toMatchObject(expected);
  }
});

test("goto keeps the uncertain output and jumps, in place of onSuccess", async () => {
  const api = await rig();
  const keys = { minConfidence: 0.5, onUncertain: { goto: "check" }, onSuccess: "complete" };
  const workflow = flow(
    set("a", "${{ inputs }}", keys),
    set("b", 1),
    set("check", "${{ steps.a.output.confidence }}"),
  );
  const unsure = await api.runToEnd(workflow, { input: { confidence: 0.1 } });
  expect(unsure.output).toBe(0.1);
  expect(statuses(unsure).b).toBe("skipped");
  expect(statuses(await api.runToEnd(workflow, { input: { confidence: 1 } })).check).toBe("skipped");
});

const TIERS = {
  small: { confidence: 0.2, nextTier: "medium" },
  medium: { confidence: 0.6, nextTier: "large" },
  large: { confidence: 0.9 },
};
const model = ({ parameters }) => succeeded(TIERS[parameters.input?.tier ?? "small"]);
const ask = (minConfidence, input) =>
  flow({ id: "a", action: "test.model", with: input, minConfidence, onUncertain: "escalateTier" });

test("escalateTier runs the action again with the output's nextTier, as a new effect", async () => {
  const api = await rig({}, model);
  const { id, output } = await api.runToEnd(ask(0.9, { q: 1 }));
  expect(output).toEqual(TIERS.large);
  expect(api.sent(id).map(({ parameters }) => parameters.input)).toEqual([
    { q: 1 },
    { q: 1, tier: "medium" },
    { q: 1, tier: "large" },
  ]);
  expect(new Set(api.sent(id).map(({ extensions }) => extensions.effectKey)).size).toBe(3);
  expect((await api.runToEnd(ask(0.5, undefined))).output, "a step with no `with`").toEqual(TIERS.medium);
});

test("escalateTier ends at a task when there is no higher tier, or nothing to send it to", async () => {
  const api = await rig({}, model);
  const { id } = await api.start(ask(1, {}));
  expect(await answer(api, id, { choice: "accept" })).toMatchObject({ data: { output: TIERS.large } });
  expect((await api.ended(id)).steps[0].attempts).toBe(3);

  const keys = { minConfidence: 1, onUncertain: "escalateTier" };
  for (const step of [
    echo("a", { tier: "top", nextTier: "top" }, keys),
    set("a", TIERS.small, keys),
    { id: "a", switch: "inputs", cases: {}, default: [set("b", TIERS.small)], ...keys },
  ]) {
    const stuck = await api.start(flow(step));
    await api.step(stuck.id, "a", { status: "waiting", taskId: expect.any(String), attempts: 1 });
  }
});
