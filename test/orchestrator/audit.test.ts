import { createHmac, randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { serve } from "../support/index.ts";
import { flow } from "./support.ts";

test("an actor whose name has a NUL, and is too long for an index, is audited, and found, by its beginning", async () => {
  const api = await serve({ slackSigningSecret: "secret" });
  const { id } = await api.start(flow({ id: "ask", task: { title: "Well?", options: ["yes"] } }));
  const { taskId } = await api.step(id, "ask", { taskId: expect.any(String) });
  const user = `\0${randomBytes(3000).toString("hex")}`;
  const value = JSON.stringify({ tenant: "default", taskId, choice: "yes" });
  const payload = JSON.stringify({ user: { id: user }, actions: [{ action_id: "waybill_answer:0", value }] });
  const [body, time] = [new URLSearchParams({ payload }).toString(), String(Math.floor(Date.now() / 1000))];
  const { status } = await api.post("/api/v1/slack/interactions", body, {
    "x-slack-request-timestamp": time,
    "x-slack-signature": `v0=${createHmac("sha256", "secret").update(`v0:${time}:${body}`).digest("hex")}`,
  });
  expect(status).toBe(200);
  expect((await api.get(`/api/v1/audit?actor=slack:${encodeURIComponent(user)}`)).body.items).toMatchObject([
    { action: "task.resolved", actor: `slack:${user.slice(0, 250)}…` },
  ]);
});

test("a supplied output is audited without its data, and a step that ends by itself is not", async () => {
  const api = await serve();
  const { id } = await api.start(
    flow({ id: "ask", task: { title: "Well?", options: ["yes"] } }, { id: "after", set: 1 }),
  );
  await api.step(id, "ask", { status: "waiting" });
  await api.post(`/api/v1/executions/${id}/steps/ask/supply`, { output: { choice: "yes" } });
  expect((await api.ended(id)).status).toBe("completed");

  const { items } = (await api.get(`/api/v1/audit?execution=${id}`)).body;
  expect(items.map(({ action }) => action)).toEqual(["step.supplied", "execution.started"]);
  expect(items[0]).toMatchObject({ actor: "anonymous", stepId: "ask" });
  expect(items[0].details).toEqual({ seq: expect.any(Number) });
});
