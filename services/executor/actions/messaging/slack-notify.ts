import { Type } from "@sinclair/typebox";
import { field } from "@waybill/protocol";
import { type Action, defineAction } from "../action.ts";
import { timeoutField } from "../http/post-json.ts";
import { checkRequest } from "../http/spec.ts";
import { SLACK_TIMEOUT, type Slack } from "./slack.ts";

const OFF = "Give a bot's token in the slackToken setting.";

const Input = Type.Object(
  {
    channel: Type.String({ minLength: 1, description: "A channel's id or name, or a user's id." }),
    text: Type.String({
      minLength: 1,
      maxLength: 40_000,
      description: "Shown as it is, with no markup or mentions. With `blocks`, only notifications show it.",
    }),
    blocks: Type.Optional(
      Type.Array(field.anyObject(), { maxItems: 50, description: "Block Kit blocks, sent unchanged." }),
    ),
    threadTs: Type.Optional(
      Type.String({ pattern: "^\\d+\\.\\d+$", description: "The `ts` of the message to reply to." }),
    ),
    timeout: timeoutField(SLACK_TIMEOUT),
  },
  { additionalProperties: false },
);

export function slackNotify(slack: Slack | undefined): Action {
  return defineAction({
    name: "slack.notify",
    version: 1,
    description: "Posts a message to Slack.",
    input: Input,
    output: Type.Object({
      channel: Type.String({ description: "The channel's id." }),
      ts: Type.String({ description: "The message's id in that channel." }),
    }),
    idempotent: false,
    ...(!slack && { disabled: OFF }),
    check: ({ timeout }) => checkRequest({ timeout }),
    destination: () => slack?.destination,
    async run(message, context) {
      if (!slack) throw new Error(OFF);
      return slack.post(message, context);
    },
  });
}
