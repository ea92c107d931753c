import { expect, test } from "vitest";
import { accepted, EVENTS, flow, succeeded } from "../orchestrator/support.ts";
import { eventFor, newStorage, serveProcess, standIn } from "../support/index.ts";

const workflow = flow(
  { id: "a", action: "acme.resize", with: { width: 3 } },
  { id: "b", set: "${{ steps.a.output + 1 }}" },
);

const orchestrate = async (executor, flags) =>
  serveProcess(["orchestrator", "--executor-url", executor.url, ...(await newStorage()).flags, ...flags]);

const NAMINGS = {
  "data.commandId": (sent) => eventFor(sent, "succeeded", { output: 1 }),
  correlationId: (sent) =>
    eventFor(sent, "succeeded", { commandId: undefined, output: 1 }, { correlationId: sent.id }),
  runId: (sent) =>
    eventFor(sent, "succeeded", { commandId: undefined, output: 1 }, { runId: `run-${sent.id}` }),
};

test("a plain HTTP server answers at once, or with a 202 and an event that names its command in any of three ways", async () => {
  let answer = () => succeeded(1);
  const executor = await standIn(({ body }) => answer(body));
  const api = await orchestrate(executor, ["--reask-after", "1h"]);

  const { output, traceId } = await api.runToEnd(workflow);
  expect(output).toBe(2);
  const target = "trn:openact:default:action/acme/resize";
  expect(executor.requests).toMatchObject([
    {
      url: `/actions/${encodeURIComponent(target)}/execute`,
      body: { target, traceId, parameters: { input: { width: 3 } } },
    },
  ]);

  for (const [naming, event] of Object.entries(NAMINGS)) {
    answer = (sent) => accepted(`run-${sent.id}`);
    const { id } = await api.start(workflow);
    await api.step(id, "a", { runId: expect.any(String) });
    await api.post(EVENTS, event(executor.requests.at(-1).body));
    expect((await api.ended(id)).output, naming).toBe(2);
  }
});

test("Races: the event arrives before the 202 is read", async () => {
  let event = NAMINGS.runId;
  const executor = await standIn(({ body }) =>
    api.post(EVENTS, event(body)).then(() => accepted(`run-${body.id}`)),
  );
  const api = await orchestrate(executor, ["--reask-after", "1h"]);
  for (event of Object.values(NAMINGS)) {
    const { id, steps } = await api.runToEnd(workflow);
    await expect
      .poll(async () => (await api.get(`/api/v1/outbox/${steps[0].commandId}`)).body.status)
      .toBe("delivered");
    expect(await api.execution(id)).toMatchObject({ status: "completed", output: 2 });
    expect((await api.history(id)).filter(({ type }) => type === "step.completed")).toHaveLength(2);
  }
  expect(executor.requests).toHaveLength(3);
});

test("a lost event is healed by sending the same command again", async () => {
  const executor = await standIn(() => (executor.requests.length < 3 ? accepted("run") : succeeded(1)));
  const api = await orchestrate(executor, ["--reask-after", "50ms"]);
  expect(await api.runToEnd(workflow)).toMatchObject({ output: 2, steps: [{ attempts: 1 }, {}] });
  expect(new Set(executor.requests.map(({ text }) => text)).size).toBe(1);
});

test("actions that match a route go to its executor, with its token alone", async () => {
  const [main, second] = [await standIn(() => succeeded("main")), await standIn(() => succeeded("second"))];
  const routes = [{ actions: "acme.*", url: second.url, token: "for-second" }];
  const api = await orchestrate(main, [
    "--executor-token",
    "for-main",
    "--executor-routes",
    JSON.stringify(routes),
  ]);
  const { steps } = await api.runToEnd(
    flow({ id: "a", action: "acme.image.resize" }, { id: "b", action: "other.thing" }),
  );
  expect(steps).toMatchObject([{ output: "second" }, { output: "main" }]);
  expect([main, second].map(({ requests }) => requests[0].headers.authorization)).toEqual([
    "Bearer for-main",
    "Bearer for-second",
  ]);
});
