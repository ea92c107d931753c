import { expect, test } from "vitest";
import { eventually, serve } from "../../support/index.ts";

test("an event that a step emits starts the workflows that wait for its type", async () => {
  const api = await serve();
  await api.register({
    name: "listener",
    triggers: [{ event: "order.shipped" }],
    steps: [{ id: "a", set: "${{ inputs }}" }],
  });
  const emit = { id: "a", action: "event.emit", with: { eventType: "order.shipped", payload: { order: 7 } } };
  const { output } = await api.runToEnd({ name: "speaker", steps: [emit] });
  await eventually(async () =>
    expect((await api.get("/api/v1/executions?workflow=listener")).body.items).toMatchObject([
      { output: { order: 7 }, trigger: { id: output.eventId } },
    ]),
  );
});

test("an event cannot pass for one of Waybill's own", async () => {
  const api = await serve();
  for (const eventType of ["aionix.openact.action.succeeded", "waybill.task.created"])
    expect((await api.perform("event.emit", { eventType })).body.code).toBe("INVALID_INPUT");
});
