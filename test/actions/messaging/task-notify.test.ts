import { expect, test } from "vitest";
import { executor, expectProblem, received } from "../../executor/support.ts";
import { eventually, hang } from "../../support/index.ts";
import { slackError, slackStandIn, smtpError, smtpServer } from "./stand-ins.ts";

const SECRET = "marker0f9e8d7c6b5a";
const LINK = `https://waybill.example.com/answer/t1?key=${SECRET}`;
const TASK = {
  id: "t1",
  executionId: "e1",
  workflow: "refund",
  purpose: "step",
  title: "Refund <!channel>?",
  description: "It is *late*.",
  data: { amount: 40 },
  options: ["approve", "supply", "reject"],
  hasForm: false,
  assignee: null,
  reminders: 0,
};

async function setUp({ slackAnswer, mailAnswer } = {}) {
  const [slack, smtp] = [await slackStandIn(slackAnswer), await smtpServer({ answer: mailAnswer })];
  const api = await executor({
    slackUrl: slack.url,
    slackToken: "xoxb-test",
    smtpUrl: smtp.url,
    mailFrom: "bot@example.org",
    escalationChannel: "#escalations",
  });
  const notify = (to, task, overrides = { extensions: { taskLink: LINK } }) =>
    api.outcome("task.notify", { to, task: { ...TASK, ...task } }, overrides);
  async function buttons(task, overrides) {
    expect((await notify("#ops", task, overrides)).error).toBeFalsy();
    return slack.requests
      .at(-1)
      .body.blocks.flatMap(({ type, elements }) => (type === "actions" ? elements : []));
  }
  return { api, slack, smtp, notify, buttons };
}

test("it names the setting that is missing", async () => {
  expectProblem(await (await executor()).perform("task.notify", { task: TASK }), 403, "ACTION_DISABLED");
  const api = await executor({ smtpUrl: (await smtpServer()).url });
  for (const [to, setting] of [
    [undefined, "escalationChannel"],
    ["@ada", "slackToken"],
    ["ada@example.com", "mailFrom"],
  ]) {
    const reply = await api.perform("task.notify", { to, task: TASK });
    expectProblem(reply, 422, "INVALID_INPUT");
    expect(reply.text).toContain(setting);
  }
});

test("Slack gets plain text and a button for each option", async () => {
  const { slack, notify, buttons } = await setUp();
  const { result } = await notify(undefined, { reminders: 1 });
  expect(result).toEqual({ via: "slack", to: "#escalations", channel: "C123ABC456", ts: expect.any(String) });
  const { body, text } = slack.requests[0];
  expect(body).toMatchObject({ channel: "#escalations", text: "Reminder: Refund &lt;!channel&gt;?" });
  expect(body.blocks.slice(0, 3).map((block) => block.text)).toMatchObject(
    ["Reminder: Refund <!channel>?", TASK.description, '{\n  "amount": 40\n}'].map((text) => ({
      type: "plain_text",
      text,
    })),
  );
  expect(text).not.toContain(SECRET);

  expect((await buttons()).map(({ action_id, value }) => [action_id, JSON.parse(value)])).toEqual(
    TASK.options.map((choice, index) => [
      `waybill_answer:${index}`,
      { tenant: "default", taskId: "t1", choice },
    ]),
  );
  const escalated = await buttons({ purpose: "failure" });
  expect(escalated.map(({ action_id }) => action_id)).toEqual(["waybill_answer:0", "waybill_answer:2"]);
});

test("a task that buttons cannot answer gets the link, and a large one stays within Slack's limits", async () => {
  const { buttons } = await setUp();
  const long = "😀".repeat(4000);
  const many = (length) => Array.from({ length }, (_, index) => `${index} ${"x".repeat(80)}`);
  for (const task of [
    { hasForm: true },
    { options: null },
    { options: [] },
    { options: ["a", long] },
    { options: many(51) },
  ])
    expect(await buttons(task)).toMatchObject([{ action_id: "waybill_open", url: LINK }]);
  expect(await buttons({ hasForm: true }, {})).toEqual([]);
  expect(await buttons({ title: long, description: long, data: { long }, options: many(30) })).toHaveLength(
    30,
  );
  expect(await buttons({ title: " ", description: "", data: null, options: [""] })).toHaveLength(1);
});

test("an address gets mail with the link", async () => {
  const { smtp, notify } = await setUp();
  const { result } = await notify("Ada <ada@example.com>", {
    title: "Refund?\r\nBcc: eve@example.com",
    reminders: 2,
  });
  const [{ envelope, subject, text, messageId }] = smtp.messages;
  expect(result).toEqual({ via: "mail", to: "Ada <ada@example.com>", messageId });
  expect([envelope.to, subject]).toEqual([["ada@example.com"], "Reminder: Refund? Bcc: eve@example.com"]);
  for (const part of [TASK.description, '"amount": 40', `\n${LINK}\n`]) expect(text).toContain(part);
});

test("a refusal that quotes the link does not give it away", async () => {
  const { api, notify } = await setUp({
    slackAnswer: () =>
      slackError("invalid_blocks", { response_metadata: { messages: [`invalid url ${LINK}`] } }),
    mailAnswer: () => Promise.reject(smtpError(554, `Spam: ${LINK}`)),
  });
  for (const to of ["#ops", "ada@example.com"]) {
    const outcome = await notify(to, { hasForm: true });
    expect(outcome.error).toMatchObject({ retryable: false, message: expect.stringContaining("[redacted]") });
    expect(JSON.stringify([outcome, await api.run(outcome.runId), await api.deliveries()])).not.toContain(
      SECRET,
    );
  }
});

test("a cancel or a deadline ends the call", async () => {
  const { api, slack, smtp, notify } = await setUp({ slackAnswer: hang, mailAnswer: hang });
  const { runId } = await api.begin("task.notify", { task: TASK });
  const [request] = await received(slack, 1);
  await api.cancel(runId);
  await eventually(() => expect(request.aborted).toBe(true));

  const deadline = new Date(Date.now() + 300).toISOString();
  expect((await notify("ada@example.com", {}, { deadline })).error.code).toBe("TIMEOUT");
  await eventually(() => expect(smtp.connections()).toBe(0));
});
