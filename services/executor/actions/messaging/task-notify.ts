import { Type } from "@sinclair/typebox";
import { FailureError, failure, field, type JsonObject } from "@waybill/protocol";
import { Redactor } from "../../secrets/redactor.ts";
import { type Action, type ActionContext, defineAction } from "../action.ts";
import { type Mailbox, NOT_A_MAILBOX, parseMailbox } from "./mailbox.ts";
import type { Slack } from "./slack.ts";
import type { Smtp } from "./smtp.ts";
import { Task } from "./task.ts";
import { taskMessage } from "./task-blocks.ts";
import { taskMail } from "./task-mail.ts";

export interface Channels {
  slack: Slack | undefined;
  smtp: Smtp | undefined;
  sender: Mailbox | undefined;
  escalationChannel: string | undefined;
}

interface Route {
  destination: string;
  tell(task: Task, link: string | undefined, context: ActionContext): Promise<JsonObject>;
}

const Input = Type.Object(
  {
    to: field.maybe(
      Type.String({
        minLength: 1,
        description: "A mail address or a Slack channel; the `escalationChannel` setting by default.",
      }),
    ),
    task: Task,
  },
  { additionalProperties: false },
);

export function taskNotify(channels: Channels): Action {
  return defineAction({
    name: "task.notify",
    version: 1,
    description: "Tells someone about a task: in Slack with buttons, or by mail with a link.",
    input: Input,
    output: Type.Object({
      via: field.oneOf(["slack", "mail"]),
      to: Type.String(),
      channel: Type.Optional(Type.String({ description: "The Slack channel's id." })),
      ts: Type.Optional(Type.String({ description: "The Slack message's id." })),
      messageId: Type.Optional(Type.String({ description: "The mail's id." })),
    }),
    idempotent: false,
    ...(!channels.slack && !channels.smtp && { disabled: "Set slackToken, or smtpUrl and mailFrom." }),
    check({ to }) {
      const route = routeTo(to, channels);
      return typeof route === "string" ? [{ path: "/to", message: route }] : [];
    },
    destination({ to }) {
      const route = routeTo(to, channels);
      return typeof route === "string" ? undefined : route.destination;
    },
    async run({ to, task }, context) {
      const route = routeTo(to, channels);
      if (typeof route === "string") throw new FailureError(failure("INVALID_INPUT", `to ${route}`));
      const { taskLink } = context.extensions;
      const link = typeof taskLink === "string" ? taskLink : undefined;
      return route.tell(task, link, context).catch((error) => {
        throw link && error instanceof FailureError ? withoutLink(error, link) : error;
      });
    },
  });
}

/** The way to reach someone, or what is wrong with `to`. */
function routeTo(
  given: string | null | undefined,
  { slack, smtp, sender, escalationChannel }: Channels,
): Route | string {
  const to = given ?? escalationChannel;
  if (to === undefined) return "is required, since the escalationChannel setting is not set";

  // `@ada` is a name in Slack.
  if (!to.includes("@", 1)) {
    if (!slack) return "is a Slack channel, which needs the slackToken setting";
    return {
      destination: slack.destination,
      async tell(task, link, context) {
        const posted = await slack.post({ channel: to, ...taskMessage(task, context.tenant, link) }, context);
        return { via: "slack", to, ...posted };
      },
    };
  }
  const recipient = parseMailbox(to);
  if (!recipient) return NOT_A_MAILBOX;
  if (!smtp || !sender) return "is a mail address, which needs the smtpUrl and mailFrom settings";
  return {
    destination: smtp.destination,
    async tell(task, link, context) {
      const { messageId } = await smtp.send(
        { from: sender, to: [recipient], ...taskMail(task, link) },
        context,
      );
      return { via: "mail", to, messageId };
    },
  };
}

/** Whoever has the link can answer the task, and a refusal may quote it: spam filters do. */
function withoutLink({ failure: reason }: FailureError, link: string): FailureError {
  const redactor = new Redactor();
  redactor.add(link.replace(/^https?:\/\/[^/?#]*/i, ""));
  const { message, details } = reason;
  return new FailureError({
    ...reason,
    message: String(redactor.message(message)),
    ...(details !== undefined && { details: redactor.message(details) }),
  });
}
