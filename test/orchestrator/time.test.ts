import { expect, test } from "vitest";
import { serve } from "../support/index.ts";
import { EVENTS, flow, movableClock } from "./support.ts";

const DAY = 86_400_000;
const external = flow({ id: "job", action: "core.external", with: { heartbeatTimeout: 0 } });
const finish = (api, runId) =>
  api.post(`/api/v1/orchestrator/runs/${runId}/completion`, { status: "succeeded", result: 1 });

test("Time: a sleep of 30 days has no early wake and no busy loop", async () => {
  const clock = movableClock();
  const api = await serve({}, { platform: { clock } });
  const { id } = await api.start(flow({ id: "nap", sleep: "30d" }));
  clock.ahead = 30 * DAY - 600_000;
  clock.delays.length = 0;
  // When a later sleep has ended, the timers have been looked at.
  await api.runToEnd({ name: "probe", steps: [{ id: "nap", sleep: "300ms" }] });
  expect((await api.execution(id)).status).toBe("waiting");
  expect(clock.delays.length).toBeLessThan(100);
  clock.ahead = 30 * DAY;
  expect((await api.ended(id)).status).toBe("completed");
});

test("a sleep takes a time, past or future, and fails on anything else", async () => {
  const api = await serve();
  const sleep = (input) => api.runToEnd(flow({ id: "nap", sleep: "${{ inputs }}" }), { input });
  const soon = new Date(Date.now() + 200).toISOString();
  expect((await sleep(soon)).endedAt >= soon).toBe(true);
  expect((await sleep("2001-01-01T00:00:00Z")).status).toBe("completed");
  expect((await sleep(5)).error.code).toBe("EXPRESSION_FAILED");
});

test("Time: a healthy action that takes longer than 300 s runs once", async () => {
  const clock = movableClock();
  const api = await serve({}, { platform: { clock } });
  const { id } = await api.start(external);
  const { runId } = await api.step(id, "job", { runId: expect.any(String) });
  clock.ahead = 400_000;
  await expect.poll(async () => (await api.history(id)).at(-1).type).toBe("step.reasked");
  await finish(api, runId);
  expect((await api.ended(id)).steps).toMatchObject([{ status: "completed", attempts: 1 }]);
  expect(await api.runs()).toHaveLength(1);
});

test("Retention: an execution that waits longer than the retention period is kept, and an ended one goes", async () => {
  const clock = movableClock();
  const api = await serve({ retention: 2000 }, { platform: { clock } });
  const { id } = await api.start(external);
  const { runId } = await api.step(id, "job", { runId: expect.any(String) });
  const done = await api.runToEnd(flow({ id: "a", action: "core.echo" }));
  clock.ahead = DAY;
  await expect.poll(async () => (await api.get(`/api/v1/executions/${done.id}`)).status).toBe(404);
  await expect.poll(async () => (await api.get(EVENTS)).body.items).toEqual([]);
  const owners = "SELECT execution_id FROM history UNION SELECT execution_id FROM waits";
  expect(await api.storage.rows("orchestrator", owners)).toEqual([{ executionId: id }]);
  await finish(api, runId);
  expect((await api.ended(id)).output).toBe(1);
});
