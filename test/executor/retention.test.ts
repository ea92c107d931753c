import { expect, test } from "vitest";
import { command, standIn } from "../support/index.ts";
import { executor, PATIENT, stillClock } from "./support.ts";

test("an ended run goes after the retention period; a running one, or one with a dead event, stays", async () => {
  const clock = stillClock();
  const receiver = await standIn(({ body }) => ({ status: body.data.output === "dead" ? 500 : 200 }));
  const api = await executor(
    { retention: 1000, statusTtl: 1, outboxRetryMaxAttempts: 1 },
    { clock, receiver },
  );
  const running = await api.begin("core.external", { heartbeatTimeout: 0 });
  const dead = await api.outcome("core.echo", "dead");
  const sent = command("core.echo", 1);
  const { runId } = (await api.execute(sent, PATIENT)).body;
  await api.complete(runId, { status: "failed" });
  await expect.poll(() => api.deliveries("status=pending")).toEqual([]);

  clock.advance(1001);
  await expect.poll(api.runs).toMatchObject([{ runId: dead.runId }, { runId: running.runId }]);
  await expect.poll(api.deliveries).toMatchObject([{ runId: dead.runId, status: "dead" }]);
  expect(await api.storage.rows("executor", "SELECT * FROM refused_completions")).toEqual([]);
  const again = await api.execute(sent, PATIENT);
  expect(again.body.status).toBe("succeeded");
  expect(again.body.runId).not.toBe(runId);
});

test.each([
  ["statusTtl", { retention: 1000, statusTtl: 5000 }],
  ["retention", { retention: 5000, statusTtl: 1000 }],
])("a run stays readable and replayable for %s when that is the longer", async (_, settings) => {
  const clock = stillClock();
  const api = await executor(settings, { clock });
  await api.outcome("core.echo", "older");
  clock.advance(1);
  const { runId } = await api.outcome("core.echo", 1, { id: "c-1" });
  await expect.poll(() => api.deliveries("status=pending")).toEqual([]);
  clock.advance(5000);
  await expect.poll(api.runs).toMatchObject([{ runId }]);
  expect((await api.outcome("core.echo", 1, { id: "c-1" })).runId).toBe(runId);
});
