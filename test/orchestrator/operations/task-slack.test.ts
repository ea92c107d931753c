import { expect, test } from "vitest";
import { buttonsOf, press } from "../../actions/messaging/slack-user.ts";
import { slackError, slackStandIn } from "../../actions/messaging/stand-ins.ts";
import { eventually, serve, standIn } from "../../support/index.ts";

const secret = "signing-secret-0123";
const asking = (task) => ({
  name: "ask",
  steps: [
    { id: "ask", task: { title: "Pay <!channel>?", options: ["yes", "no"], notify: "#money", ...task } },
  ],
});

async function withSlack(settings = {}, answer = undefined) {
  const slack = await slackStandIn(answer);
  const api = await serve({
    slackUrl: slack.url,
    slackToken: "slack-token",
    slackSigningSecret: secret,
    ...settings,
  });
  return { api, slack, buttons: () => eventually(() => buttonsOf(slack.requests[0])) };
}

test("a button answers the task once, with no token, and Slack is told how it went", async () => {
  const { api, buttons } = await withSlack({ token: "administrator-token" });
  const { url: responseUrl, requests: told } = await standIn();
  const { id } = await api.start(asking());
  const [yes, no] = await buttons();
  for (const button of [no, yes])
    expect((await press(api.anonymous, button, { secret, responseUrl })).status).toBe(200);
  expect((await api.ended(id)).output).toEqual({ choice: "no", data: null, decidedBy: "slack:U1" });
  expect(told.map(({ body }) => body)).toEqual([
    { replace_original: true, text: "Pay &lt;!channel&gt;?\nAnswered by <@U1>: no" },
    { replace_original: false, response_type: "ephemeral", text: "The task is already resolved." },
  ]);
});

test("a wrong signature, an old request and a user who is not the assignee decide nothing", async () => {
  const { api, buttons } = await withSlack({ slackUsers: { U2: "finance" } });
  const { id } = await api.start(asking({ assignee: "finance" }));
  const [yes, no] = await buttons();
  expect((await press(api, no, { secret: "another", user: "U2" })).body.code).toBe("BAD_SIGNATURE");
  expect((await press(api, no, { secret, user: "U2", at: Date.now() - 400_000 })).body.code).toBe(
    "BAD_SIGNATURE",
  );
  expect((await press(api, { ...no, value: "{" }, { secret, user: "U2" })).status).toBe(400);
  await press(api, no, { secret, user: "U1" });
  await press(api, yes, { secret, user: "U2" });
  expect((await api.ended(id)).output).toMatchObject({ choice: "yes", decidedBy: "finance" });
  expect((await press(await serve(), yes, { secret })).body.detail).toContain("slackSigningSecret");
});

test("a reminder also goes to the escalation channel, and a task outlives Slack's refusal", async () => {
  const { api, slack } = await withSlack({ escalationChannel: "#ops" }, ({ body }) =>
    body.channel === "#money" ? slackError("channel_not_found") : undefined,
  );
  const { id } = await api.start(asking({ remindAfter: "300ms" }));
  await api.step(id, "ask:notify.send", { status: "failed" });
  const [yes] = await eventually(() => buttonsOf(slack.requests.find(({ body }) => body.channel === "#ops")));
  await press(api, yes, { secret });
  expect((await api.ended(id)).status).toBe("completed");
});

test("an escalated loop is announced, and a retry from Slack repeats only the pass that failed", async () => {
  const { api, slack, buttons } = await withSlack({ escalationChannel: "#ops" });
  const target = await standIn(() => ({ status: target.requests.length === 2 ? 400 : 200 }));
  const steps = [{ id: "call", action: "http.post", with: { url: `${target.url}/\${{ item }}` } }];
  const { id } = await api.start({
    name: "loop",
    steps: [{ id: "each", forEach: [1, 2, 3], steps, onFailure: "escalate" }],
  });
  const [retry] = await buttons();
  expect(slack.requests[0].body.channel).toBe("#ops");
  await press(api, retry, { secret });
  expect((await api.ended(id)).output).toHaveLength(3);
  expect(target.requests.map(({ url }) => url)).toEqual(["/1", "/2", "/2", "/3"]);
});
