import { Type } from "@sinclair/typebox";
import { optional, setting } from "../kinds.ts";
import { Secret, Text } from "../shapes.ts";

export const MESSAGING_SETTINGS = {
  escalationChannel: optional(Text, {
    description: "The Slack channel or mail address that gets reminders and escalations.",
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
};
