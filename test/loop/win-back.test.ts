import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { anthropicStandIn, openAiStandIn } from "../actions/llm/stand-ins.ts";
import { buttonsOf, press } from "../actions/messaging/slack-user.ts";
import { slackStandIn, smtpServer } from "../actions/messaging/stand-ins.ts";
import { eventually, newStorage, ROOT, scratchFolder, serveProcess } from "../support/index.ts";

test("the win-back example queries, drafts, climbs a tier, is approved in Slack and sends its mail", async () => {
  const cwd = scratchFolder();
  cpSync(join(ROOT, "examples", "win-back"), cwd, { recursive: true });
  new Sqlite(join(cwd, "customers.db")).exec(readFileSync(join(cwd, "customers.sql"), "utf8")).close();
  const local = await openAiStandIn(() => ({ subject: null, text: "Come back?", confidence: 0.4 }));
  const large = await anthropicStandIn(() => ({
    subject: "Your lawn",
    text: "Spring is near.",
    confidence: 0.9,
  }));
  const [slack, smtp] = [await slackStandIn(), await smtpServer()];
  const tiers = [
    { name: "local", provider: "openai", model: "small", url: local.url },
    {
      name: "large",
      provider: "anthropic",
      model: "large",
      url: large.url,
      apiKey: "${{ secrets.ANTHROPIC_KEY }}",
    },
  ];
  const api = await serveProcess(["serve", "--config", "waybill.yaml", ...(await newStorage()).flags], {
    cwd,
    env: {
      WAYBILL_LLM_TIERS: JSON.stringify(tiers),
      WAYBILL_SLACK_URL: slack.url,
      WAYBILL_SLACK_SIGNING_SECRET: "signing-secret-0123",
      WAYBILL_SMTP_URL: smtp.url,
      WAYBILL_VAULT_PASSPHRASE: "correct horse battery",
    },
  });
  await api.send("PUT", "/api/v1/secrets/ANTHROPIC_KEY", { value: "anthropic-key" });
  await api.send("PUT", "/api/v1/secrets/SLACK_TOKEN", { value: "slack-token" });

  const { id } = (await api.post("/api/v1/workflows/win-back/executions", { input: { customerId: 1 } })).body;
  const [approve] = await eventually(() => buttonsOf(slack.requests[0]));
  expect(slack.requests[0].body).toMatchObject({
    channel: "#approvals",
    text: "Send this to Example Gardens?",
  });
  for (const { requests } of [local, large]) {
    expect(requests).toHaveLength(1);
    expect(requests[0].text).toContain("to Example Gardens in Leeds, who last used our lawn care service");
  }
  expect(smtp.messages).toEqual([]);

  expect((await press(api, approve, { secret: "signing-secret-0123" })).status).toBe(200);
  expect((await api.ended(id)).output).toEqual({ sent: true, decidedBy: "slack:U1" });
  expect(smtp.messages).toMatchObject([
    {
      envelope: { to: ["office@example.com"] },
      subject: "Your lawn",
      text: expect.stringContaining("Spring is near."),
    },
  ]);
});
