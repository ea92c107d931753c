import { expect, test } from "vitest";
import { standIn } from "../../support/index.ts";
import { flow } from "../support.ts";
import { clockAt, expectRefusal, failing, HOUR, holder, operated } from "./support.ts";

const options = ["approve", "reject"];

async function ask(api, fields) {
  const { id } = await api.start(flow({ id: "ask", task: { title: "Pay?", ...fields } }));
  const [task] = await api.listed(`tasks?status=pending&execution=${id}`, 1);
  return { id, task };
}

test("a choice must be an option, and the history says who decided and why", async () => {
  const api = await operated({ token: "a-token-for-the-administrator" });
  const { id, task } = await ask(api, { options, data: { total: "${{ 1 + 1 }}" } });
  expect(task).toMatchObject({ title: "Pay?", options, data: { total: 2 }, stepId: "ask", answer: null });
  for (const body of [undefined, { choice: "" }, { choice: null }, { choise: "approve" }])
    expectRefusal(await api.resolve(task, body), 422, "INVALID_REQUEST");
  expect((await api.resolve(task, { choice: "aprove" })).body.errors[0].hint).toContain("approve");

  const ana = await holder(api, { name: "ana", scopes: ["tasks:write"] });
  expect((await ana.resolve(task, { choice: "reject", reason: "too much" })).body.status).toBe("resolved");
  expect((await api.ended(id)).output).toEqual({ choice: "reject", data: null, decidedBy: "ana" });
  expect(await api.entries(id, "task.resolved")).toMatchObject([
    { actor: "ana", data: { choice: "reject", reason: "too much" } },
  ]);
});

test("a form checks the data and fills in its defaults", async () => {
  const api = await operated();
  const properties = { amount: { type: "integer" }, currency: { type: "string", default: "EUR" } };
  const { id, task } = await ask(api, { form: { type: "object", required: ["amount"], properties } });
  for (const body of [{}, { data: { amount: "many" } }])
    expect((await api.resolve(task, body)).body.errors).toMatchObject([{ path: "/data/amount" }]);
  await api.resolve(task, { data: { amount: 0 } });
  expect((await api.ended(id)).output.data).toEqual({ amount: 0, currency: "EUR" });
});

test("only the assignee or the administrator may answer, and other tenants see nothing", async () => {
  const api = await operated({ token: "a-token-for-the-administrator" });
  const [first, second] = [await ask(api, { assignee: "ana" }), await ask(api, { assignee: "ana" })];
  const bob = await holder(api, { name: "bob", scopes: ["tasks:*"] });
  const reader = await holder(api, { name: "ana", scopes: ["tasks:read"] });
  const stranger = await holder(api, { name: "ana", tenant: "acme", scopes: ["*"] });
  expectRefusal(await bob.resolve(first.task), 403, "NOT_ASSIGNEE");
  expectRefusal(await reader.resolve(first.task), 403, "MISSING_SCOPE");
  expectRefusal(await stranger.resolve(first.task), 404, "NOT_FOUND");
  expectRefusal(await stranger.control(first.id, "cancel"), 404, "NOT_FOUND");
  expect(await stranger.list("tasks")).toEqual([]);
  expect(await reader.list("tasks?assignee=ana&status=pending")).toHaveLength(2);
  expect(await reader.list("tasks?assignee=bob")).toEqual([]);

  const ana = await holder(api, { name: "ana", scopes: ["tasks:write"] });
  expect((await ana.resolve(first.task)).body.answer.decidedBy).toBe("ana");
  expect((await api.resolve(second.task)).body.answer.decidedBy).toBe("admin");
});

test("the first answer is final, also when two race", async () => {
  const api = await operated();
  const { id, task } = await ask(api, { options });
  const replies = await Promise.all(options.map((choice) => api.resolve(task, { choice })));
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 409]);
  expect((await api.ended(id)).output.choice).toBe(
    options[replies.findIndex(({ status }) => status === 200)],
  );
  expectRefusal(await api.resolve(task, { choice: "approve" }), 409, "TASK_ENDED");
});

test("Tasks: a link preview fetches an approval URL", async () => {
  const api = await operated();
  const { task } = await ask(api, { options });
  expect([404, 405]).toContain((await api.get(`/api/v1/tasks/${task.id}/resolve?choice=approve`)).status);
  expect((await api.get(`/api/v1/tasks/${task.id}`)).body.status).toBe("pending");
});

test("notify runs at the start and at each reminder, and the task outlives its failure", async () => {
  const clock = clockAt();
  const api = await operated({}, { platform: { clock } });
  const chat = await standIn(() => ({ status: 400 }));
  const notify = { action: "http.post", with: { url: chat.url, body: { task: "${{ task.id }}" } } };
  const { id, task } = await ask(api, { remindAfter: "1h", notify });
  for (const count of [1, 2, 3]) {
    if (count > 1) clock.ahead += HOUR;
    await expect.poll(() => api.entries(id, "step.failed")).toHaveLength(count);
  }
  expect(chat.requests.map(({ body }) => body.task)).toEqual([task.id, task.id, task.id]);
  expect((await api.resolve(task)).body).toMatchObject({ status: "resolved", reminders: 2 });
  expect((await api.ended(id)).status).toBe("completed");
});

test("when its time is up, a task takes its fallback or fails", async () => {
  const clock = clockAt();
  const api = await operated({}, { platform: { clock } });
  const soft = await ask(api, { options, timeout: "1h", fallback: "reject" });
  const hard = await ask(api, { options, timeout: "1h" });
  clock.ahead += HOUR;
  expect((await api.ended(soft.id)).output).toEqual({ choice: "reject", data: null, decidedBy: "timeout" });
  expect((await api.ended(hard.id)).error).toMatchObject({ code: "TIMEOUT", stepId: "ask" });
  expect(await api.list("tasks?status=expired")).toHaveLength(2);
  expectRefusal(await api.resolve(soft.task, { choice: "approve" }), 409, "TASK_ENDED");
});

test("an escalated failure can be retried, and then given an output", async () => {
  const api = await operated();
  const { id } = await api.start(flow({ ...failing("a"), onFailure: "escalate" }));
  for (const answer of [{ choice: "retry" }, { choice: "supply", data: 7 }]) {
    const [task] = await api.listed("tasks?status=pending", 1);
    expect(task).toMatchObject({ purpose: "failure", options: ["retry", "skip", "supply", "fail"] });
    await api.resolve(task, answer);
  }
  expect(await api.ended(id)).toMatchObject({ output: 7, steps: [{ attempts: 2 }] });
});
