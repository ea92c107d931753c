import { StartupError } from "@waybill/runtime";
import type { Family } from "../action.ts";
import { emailSend } from "./email-send.ts";
import { NOT_A_MAILBOX, parseMailbox } from "./mailbox.ts";
import { slackAt } from "./slack.ts";
import { slackNotify } from "./slack-notify.ts";
import { smtpAt } from "./smtp.ts";
import { taskNotify } from "./task-notify.ts";

export const messagingFamily: Family = ({ slackUrl, slackToken, smtpUrl, mailFrom, escalationChannel }) => {
  const slack = slackToken ? slackAt(slackUrl, slackToken) : undefined;
  const smtp = smtpUrl ? smtpAt(smtpUrl) : undefined;
  const sender = mailFrom ? parseMailbox(mailFrom) : undefined;
  if (mailFrom && !sender) throw new StartupError(`mailFrom ${NOT_A_MAILBOX}.`);
  return {
    actions: [
      slackNotify(slack),
      emailSend(smtp, sender),
      taskNotify({ slack, smtp, sender, escalationChannel }),
    ],
  };
};
