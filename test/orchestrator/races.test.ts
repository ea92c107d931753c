import { expect, test } from "vitest";
import { eventFor, latch, serve, standIn } from "../support/index.ts";
import { accepted, EVENTS, flow, movableClock, scripted } from "./support.ts";

test("Races: the completion arrives before the 202 is read", async () => {
  const api = await serve();
  const worker = await standIn(({ headers }) =>
    api.post(headers["waybill-completion-url"], { status: "succeeded", result: 7 }).then(() => ({})),
  );
  const { id, output } = await api.runToEnd(
    flow({ id: "a", action: "core.external", with: { start: { url: worker.url } } }),
  );
  expect(output).toBe(7);
  await expect.poll(async () => (await api.get(EVENTS)).body.items).toHaveLength(1);
  expect((await api.history(id)).filter(({ type }) => type === "step.completed")).toHaveLength(1);
});

test("Races: attempt 1 reports after attempt 2 began", async () => {
  const clock = movableClock();
  const api = await scripted(({ labels }) => accepted(`run-${labels.attempt}`), {}, { clock });
  const { id } = await api.start(
    flow({ id: "a", action: "x.y", timeout: "10m", retry: { max: 1, delay: "1ms" } }),
  );
  await api.step(id, "a", { runId: "run-1" });
  clock.ahead = 700_000;
  await expect.poll(async () => (await api.history(id)).at(-1).type).toBe("step.reasked");
  clock.ahead += 10_000;
  await api.step(id, "a", { attempts: 2, runId: "run-2" });
  await api.post(EVENTS, eventFor(api.commands[0], "succeeded", { output: "late" }, { runId: "run-1" }));
  await api.post(EVENTS, eventFor(api.commands.at(-1), "succeeded", { output: "current" }));
  expect((await api.ended(id)).output).toBe("current");
  expect((await api.toldToStop("run-1")).reason).toMatch(/timeout of 10m/);
});

test("Races: a retryable failure arrives after a cancel", async () => {
  const api = await scripted(() => accepted("run"));
  const { id } = await api.start(flow({ id: "a", action: "x.y", retry: { max: 5, delay: "0s" } }));
  await api.step(id, "a", { runId: "run" });
  const cancelled = (await api.post(`/api/v1/executions/${id}/cancel`)).body;
  await api.post(
    EVENTS,
    eventFor(api.commands[0], "failed", { error: { message: "busy", retryable: true } }),
  );
  expect(await api.execution(id)).toEqual({ ...cancelled, status: "cancelled" });
  expect(await api.storage.rows("orchestrator", "SELECT id FROM outbox WHERE kind = 'command'")).toHaveLength(
    1,
  );
});

test("a run that is accepted after the cancel is told to stop", async () => {
  const cancelled = latch();
  const api = await scripted(() => cancelled.opened.then(() => accepted("run")));
  const { id } = await api.start(flow({ id: "a", action: "x.y" }));
  await expect.poll(() => api.commands).toHaveLength(1);
  await api.post(`/api/v1/executions/${id}/cancel`);
  cancelled.open();
  expect(await api.toldToStop("run")).toEqual({ reason: "The attempt was abandoned" });
});
