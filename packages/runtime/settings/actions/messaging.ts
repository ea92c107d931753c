import { Type } from "@sinclair/typebox";
import { optional, setting } from "../kinds.ts";
import { Credential, Secret, Text, Url } from "../shapes.ts";

export const MESSAGING_SETTINGS = {
  escalationChannel: optional(Text, {
    description: "The Slack channel or mail address that gets reminders and escalations.",
  }),
  slackToken: optional(Credential, {
    only: "executor",
    description: "The token of a Slack bot that has the `chat:write` scope.",
  }),
  slackUrl: setting(Url, "https://slack.com/api", {
    only: "executor",
    description: "The base URL of Slack's Web API.",
  }),
  slackSigningSecret: optional(Secret, {
    only: "orchestrator",
    description: "Verifies the requests that Slack sends when a button is pressed.",
  }),
  slackUsers: setting(
    Type.Unsafe<Record<string, string>>({ type: "object", additionalProperties: Text }),
    {},
    {
      only: "orchestrator",
      description: "Slack user ids, each with the name that it answers tasks under.",
    },
  ),
  smtpUrl: optional(Credential, {
    only: "executor",
    description: "The mail server: `smtp://user:password@host:587`, or `smtps://` for TLS from the start.",
  }),
  mailFrom: optional(Text, {
    only: "executor",
    description: "The sender of mail that names none, such as `Waybill <waybill@example.com>`.",
  }),
};
