import { expect, test } from "vitest";
import { command, eventFor } from "../../support/index.ts";
import { EVENTS, flow } from "../support.ts";
import { failing, operated } from "./support.ts";

const listener = (...triggers) => ({
  name: "listener",
  triggers,
  steps: [{ id: "a", set: "${{ inputs }}" }],
});
const outside = (type, data, tenant = "default") =>
  eventFor(command("core.echo", null, { tenant }), "unused", {}, { type, data });
const HEARD = "executions?workflow=listener&status=completed";
const owed = (api, status) =>
  api.storage.rows(
    "orchestrator",
    `SELECT last_error FROM outbox WHERE kind = 'trigger' AND status = '${status}'`,
  );

test("an outside event starts a workflow once, if its type, tenant and condition fit", async () => {
  const api = await operated();
  await api.register(listener({ event: "shop.order.*", if: "event.data.total > 100" }));
  const big = outside("shop.order.placed", { total: 101 });
  const others = [
    outside("shop.order.placed", { total: 100 }),
    outside("shop.refund", { total: 500 }),
    outside("shop.order.placed", { total: 500 }, "acme"),
  ];
  for (const event of [...others, big, big]) expect((await api.post(EVENTS, event)).status).toBe(200);
  await expect.poll(() => owed(api, "pending")).toEqual([]);
  expect(await api.list("executions")).toMatchObject([
    { output: { total: 101 }, correlationId: big.correlationId, trigger: { type: "event", id: big.id } },
  ]);

  await api.register(listener());
  await api.post(EVENTS, outside("shop.order.placed", { total: 102 }));
  await expect.poll(() => owed(api, "pending")).toEqual([]);
  expect(await api.list("executions")).toHaveLength(1);
});

test("the orchestrator's own events start workflows", async () => {
  const api = await operated();
  await api.register(
    listener({ event: "waybill.*", if: "event.data.workflow == 'flow'", input: "${{ event }}" }),
  );
  const { id } = await api.start(flow({ id: "ask", task: { title: "Well?" } }, failing("b")));
  for (const verb of ["pause", "resume"]) await api.control(id, verb);
  await api.resolve((await api.list("tasks"))[0]);
  const heard = Object.fromEntries(
    (await api.listed(HEARD, 6)).map(({ output }) => [output.type, output.data]),
  );
  expect(heard).toMatchObject({
    "waybill.execution.started": { executionId: id, input: {} },
    "waybill.task.created": { task: { title: "Well?" } },
    "waybill.execution.paused": { reason: expect.any(String) },
    "waybill.execution.resumed": { version: "1" },
    "waybill.task.resolved": { task: { status: "resolved" } },
    "waybill.execution.failed": { error: { stepId: "b" } },
  });
});

test.each(["waybill.execution.completed", "*"])(
  "a loop through %s ends at the depth limit, and does not branch",
  async (event) => {
    const api = await operated({ maxChildDepth: 3 });
    await api.start({ ...listener({ event }), steps: [{ id: "a", action: "core.echo" }] });
    await expect
      .poll(() => owed(api, "dead"))
      .toEqual([{ lastError: expect.stringContaining("maxChildDepth") }]);
    await expect.poll(() => owed(api, "pending")).toEqual([]);
    expect(await api.list("executions")).toHaveLength(4);
  },
);

test("an event that gives a bad input becomes a dead letter, and holds up no other", async () => {
  const api = await operated();
  await api.register({
    ...listener({ event: "shop.order" }),
    inputs: { type: "object", required: ["total"] },
  });
  for (const data of [{}, { total: 0 }]) await api.post(EVENTS, outside("shop.order", data));
  expect(await api.listed("outbox?status=dead", 1)).toMatchObject([
    { kind: "trigger", lastError: expect.stringContaining("/input/total") },
  ]);
  expect(await api.listed(HEARD, 1)).toMatchObject([{ output: { total: 0 } }]);
});
