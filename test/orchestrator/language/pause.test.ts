import { expect, test } from "vitest";
import { flow, hold, rig, set, statuses } from "./support.ts";

async function pausedAt(api, workflow, stepId) {
  const { id } = await api.start(workflow);
  await api.held(id, stepId);
  expect((await api.post(`/api/v1/executions/${id}/pause`, {})).body.status).toBe("paused");
  return id;
}

test("a pause holds the attempt at a higher tier, and the resume makes it at that tier", async () => {
  const api = await rig();
  const ask = hold("a", { with: { q: 1 }, minConfidence: 0.9, onUncertain: "escalateTier" });
  const id = await pausedAt(api, flow(ask), "a");
  await api.finish(id, "a", { confidence: 0.2, nextTier: "large" });
  await api.step(id, "a", { status: "paused", attempts: 1 });

  await api.post(`/api/v1/executions/${id}/resume`, {});
  await api.finish(id, "a", { confidence: 1 });
  expect((await api.ended(id)).output).toEqual({ confidence: 1 });
  const sent = api.sent(id);
  expect(sent.map(({ parameters }) => parameters.input)).toEqual([{ q: 1 }, { q: 1, tier: "large" }]);
  expect(sent[1].extensions.effectKey).not.toBe(sent[0].extensions.effectKey);
});

test("a step under way with onSuccess: complete ends even a paused execution", async () => {
  const api = await rig();
  const id = await pausedAt(api, flow(hold("a", { onSuccess: "complete" }), set("b", 2)), "a");
  await api.finish(id, "a", 1);
  const execution = await api.ended(id);
  expect(execution).toMatchObject({ status: "completed", output: 1 });
  expect(statuses(execution)).toEqual({ a: "completed", b: "skipped" });
});
