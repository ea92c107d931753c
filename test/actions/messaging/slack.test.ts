import { expect, test } from "vitest";
import { executor, expectProblem, received } from "../../executor/support.ts";
import { eventually, hang } from "../../support/index.ts";
import { slackError, slackStandIn } from "./stand-ins.ts";

const TOKEN = "xoxb-marker-0f9e8d7c6b5a";
const MESSAGE = { channel: "#ops", text: "Hello" };

async function setUp(answer) {
  const slack = await slackStandIn(answer);
  const api = await executor({ slackUrl: slack.url, slackToken: TOKEN, breakerThreshold: 100 });
  return { api, slack };
}

test("slack.notify is off without a token", async () => {
  const api = await executor({ slackUrl: (await slackStandIn()).url });
  const reply = await api.perform("slack.notify", MESSAGE);
  expectProblem(reply, 403, "ACTION_DISABLED");
  expect(reply.body.detail).toContain("slackToken");
});

test("it posts text as text, with blocks, into a thread", async () => {
  const { api, slack } = await setUp();
  const blocks = [{ type: "divider" }];
  const input = { channel: "#ops", text: "<!channel> R&D", blocks, threadTs: "1.2" };
  expect((await api.outcome("slack.notify", input)).result).toEqual({
    channel: "C123ABC456",
    ts: "1503435956.000001",
  });
  expect(slack.requests).toMatchObject([
    {
      headers: { authorization: `Bearer ${TOKEN}` },
      body: { channel: "#ops", text: "&lt;!channel&gt; R&amp;D", mrkdwn: false, blocks, thread_ts: "1.2" },
    },
  ]);
});

test("a failure says whether a retry can help, and hides the token", async () => {
  let reply = {};
  const { api } = await setUp(() => reply);
  const limited = { ...slackError("ratelimited"), status: 429, headers: { "retry-after": "30" } };
  const echo = slackError("invalid_arguments", { response_metadata: { messages: [`bad ${TOKEN}`] } });
  for (const [given, code, retryable, more] of [
    [
      slackError("not_in_channel"),
      "SLACK_REJECTED",
      false,
      { message: expect.stringContaining("invite the bot") },
    ],
    [echo, "SLACK_REJECTED", false, { message: expect.stringContaining("bad [redacted]") }],
    [limited, "SLACK_RATE_LIMITED", true, { details: { retryAfterMs: 30_000 } }],
    [slackError("rate_limited"), "SLACK_RATE_LIMITED", true],
    [slackError("internal_error"), "SLACK_UNAVAILABLE", true],
    [slackError("team_added_to_org"), "SLACK_UNAVAILABLE", true],
    [{ status: 503, body: "<html>" }, "SLACK_UNAVAILABLE", true],
    [{ body: "<html>" }, "BAD_REPLY", false],
  ]) {
    reply = given;
    expect((await api.outcome("slack.notify", MESSAGE)).error).toMatchObject({ code, retryable, ...more });
  }
  const { error } = await api.outcome("slack.notify", { ...MESSAGE, blocks: [{ type: "header" }] });
  expect(error.message).toMatch(/invalid_blocks.*\/blocks\/0/);
});

test("a cancel or a timeout ends the request", async () => {
  const { api, slack } = await setUp(hang);
  const { runId } = await api.begin("slack.notify", MESSAGE);
  await received(slack, 1);
  await api.cancel(runId);
  expect((await api.runEnded(runId)).status).toBe("CANCELLED");
  expect((await api.outcome("slack.notify", { ...MESSAGE, timeout: 50 })).error.code).toBe("TIMEOUT");
  await eventually(() => expect(slack.requests.filter(({ aborted }) => !aborted)).toEqual([]));
});
