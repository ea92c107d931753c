import { expect, test } from "vitest";
import { smtpServer } from "../../actions/messaging/stand-ins.ts";
import { eventually, serve } from "../../support/index.ts";

const form = {
  type: "object",
  required: ["amount"],
  properties: {
    amount: { type: "number", maximum: 100 },
    urgent: { type: "boolean", default: false },
    note: { type: "string" },
  },
};

async function mailed(step, settings = {}) {
  const smtp = await smtpServer();
  const api = await serve({
    smtpUrl: smtp.url,
    mailFrom: "waybill@example.com",
    token: "administrator-token",
    ...settings,
  });
  const { id } = await api.start({ name: "ask", steps: [{ id: "ask", ...step }] });
  const link = await eventually(() => /http\S+\/answer\/\S+/.exec(smtp.messages[0].text)[0]);
  const submit = (fields, to = link) => api.anonymous.post(to, new URLSearchParams(fields).toString());
  return { api, id, link, submit };
}

test("the mailed link shows the task as text, and only a POST that fits the form answers it", async () => {
  const title = "<script>alert(1)</script>";
  const task = {
    title,
    data: { a: "</pre><b>" },
    options: ['"yes"', "no"],
    form,
    assignee: "finance",
    notify: "pay@example.com",
  };
  const { api, id, link, submit } = await mailed({ task });
  const page = await api.anonymous.get(`${link}&choice=no`);
  expect(page.headers["content-type"]).toContain("text/html");
  expect(page.text).toContain("&lt;script&gt;");
  expect(page.text).not.toMatch(/<script|<b>|value=""yes/);

  const refused = await submit({ choice: "no", "data.amount": "101", "data.note": "keep me" });
  expect(refused.status).toBe(422);
  expect(refused.text).toMatch(/role="alert">amount must.*keep me/s);
  const { headers } = await submit({ choice: "no", "data.amount": "99.5", "data.note": "7" });
  expect((await api.anonymous.get(new URL(headers.location, link).href)).text).toContain(
    "Answered by finance: no",
  );
  expect((await api.ended(id)).output).toEqual({
    choice: "no",
    data: { amount: 99.5, urgent: false, note: "7" },
    decidedBy: "finance",
  });
  expect((await submit({ choice: "no" })).status).toBe(409);
});

test("a link is good for one task under one name, and no reader of Waybill's records sees it", async () => {
  const { api, id, link, submit } = await mailed({ task: { title: "Go?", notify: "pay@example.com" } });
  const other = await api.start({ name: "other", steps: [{ id: "ask", task: { title: "Other" } }] });
  const { taskId } = await api.step(other.id, "ask", { status: "waiting" });
  for (const forged of [
    link.replace(/answer\/[^?]+/, `answer/${taskId}`),
    link.replace("as=", "as=x"),
    link.split("?")[0],
  ])
    expect((await submit({}, forged)).status).toBe(401);

  await api.step(id, "ask:notify.send", { status: "completed" });
  for (const path of [`executions/${id}/history`, "orchestrator/runs", "outbox", "stepflow/events"])
    expect((await api.get(`/api/v1/${path}`)).text).not.toContain(new URL(link).searchParams.get("token"));
  await submit({});
  expect((await api.ended(id)).output.decidedBy).toBe("link:pay@example.com");
});

test("an escalation's link takes the step's output as JSON", async () => {
  const step = { action: "core.fail", with: { message: "broken" }, onFailure: "escalate" };
  const { api, id, submit } = await mailed(step, { escalationChannel: "ops@example.com" });
  expect((await submit({ choice: "supply", data: "{" })).text).toContain("must be JSON");
  await submit({ choice: "supply", data: '{"fixed": true}' });
  expect((await api.ended(id)).output).toEqual({ fixed: true });
});
