import { expect, test } from "vitest";
import { eventFor } from "../support/index.ts";
import { accepted, EVENTS, flow, scripted } from "./support.ts";

const workflow = flow({ id: "a", action: "x.y" });

async function waiting(api, request, runId = "run") {
  const { id } = await api.start(workflow, request);
  const { commandId } = await api.step(id, "a", { runId });
  return { id, command: api.commands.find((command) => command.id === commandId) };
}
const byRun = (command, output, more) =>
  eventFor(command, "succeeded", { commandId: undefined, output }, { runId: "run", ...more });

test("an event is taken once for each id, on either path, and the first content stands", async () => {
  const api = await scripted(() => accepted("run"));
  const { id, command } = await waiting(api);
  const event = eventFor(command, "succeeded", { output: 1 });
  const replies = await Promise.all(
    [EVENTS, "/stepflow/events", EVENTS].map((path) => api.post(path, event)),
  );
  expect(replies.map(({ body }) => body.duplicate).sort()).toEqual([false, true, true]);
  await api.post(EVENTS, eventFor(command, "succeeded", { output: 2 }, { id: event.id }));
  expect((await api.ended(id)).output).toBe(1);
  expect((await api.get(EVENTS)).body.items).toMatchObject([event]);
});

test("a stray event is stored, a malformed one is refused, and another tenant's moves nothing", async () => {
  const api = await scripted(() => accepted("run"));
  const { id, command } = await waiting(api);
  const stray = eventFor(command, "succeeded", { commandId: "unknown" }, { runId: "stray" });
  expect((await api.post(EVENTS, stray)).status).toBe(200);
  expect((await api.get(`${EVENTS}?runId=stray`)).body.items).toMatchObject([stray]);
  expect((await api.post(EVENTS, { ...stray, time: "noon" })).body).toMatchObject({
    status: 422,
    errors: [{ path: "/time" }],
  });
  expect((await api.post(EVENTS, stray, { "x-tenant": "other" })).status).toBe(403);
  expect((await api.post(EVENTS, eventFor(command, "succeeded", {}, { tenant: "other" }))).status).toBe(200);
  expect((await api.get(EVENTS)).body.items).toHaveLength(1);
  expect((await api.execution(id)).status).toBe("running");
});

test("a run id that comes round again does not bring another run's outcome with it", async () => {
  const api = await scripted(() => accepted("run"));
  const first = await waiting(api);
  const event = byRun(first.command, "first", { traceId: "not mirrored" });
  await api.post(EVENTS, event);
  expect((await api.ended(first.id)).output).toBe("first");
  const second = await waiting(api);
  await api.post(EVENTS, event);
  await api.post(EVENTS, byRun(first.command, "first"));
  await api.post(EVENTS, byRun(second.command, "second"));
  expect((await api.ended(second.id)).output).toBe("second");
});

test("an execution whose correlationId is another's command id does not answer that command", async () => {
  const api = await scripted((_, count) => accepted(count === 1 ? "run" : "inner"));
  const outer = await waiting(api);
  const inner = await waiting(api, { correlationId: outer.command.id }, "inner");
  for (const output of ["inner", "late"])
    await api.post(EVENTS, byRun(inner.command, output, { runId: "inner" }));
  expect((await api.execution(outer.id)).status).toBe("running");
  expect((await api.ended(inner.id)).output).toBe("inner");
});

test("a batch is taken as its events would be one by one, and one bad event refuses it all", async () => {
  const api = await scripted(() => accepted("run"));
  const { id, command } = await waiting(api);
  const event = eventFor(command, "succeeded", { output: 1 });
  const copy = eventFor(command, "succeeded", { commandId: "unknown" });
  const post = (...events) => api.post(`${EVENTS}/batch`, { events });

  expect((await post({ event }, { event: { ...copy, time: "noon" } })).body).toMatchObject({
    status: 422,
    errors: [{ path: "/events/1/event/time" }],
  });
  expect((await api.get(EVENTS)).body.items).toEqual([]);

  const { receipts } = (await post({ event }, { event: copy, copy: true }, { event })).body;
  expect(receipts.map(({ id }) => id)).toEqual([event.id, copy.id, event.id]);
  expect(receipts.filter(({ duplicate }) => duplicate)).toEqual([{ id: event.id, duplicate: true }]);
  expect((await api.ended(id)).output).toBe(1);
  expect((await api.get(EVENTS)).body.items).toMatchObject([event]);
});
