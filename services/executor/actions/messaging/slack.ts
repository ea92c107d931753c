import {
  excerpt,
  FailureError,
  failure,
  isJsonObject,
  type JsonObject,
  stringifyJson,
} from "@waybill/protocol";
import { escapeForSlack } from "@waybill/runtime";
import type { ActionContext } from "../action.ts";
import type { DecodedResponse } from "../http/encode.ts";
import { endpoint, postJson, type Timeout } from "../http/post-json.ts";
import { isTransient, retryAfter } from "../http/send.ts";

export const SLACK_TIMEOUT = "30s";

const RATE_LIMITS = new Set(["ratelimited", "rate_limited"]);
/** The last two are given while a workspace migrates. */
const OUTAGES = new Set([
  "internal_error",
  "fatal_error",
  "service_unavailable",
  "request_timeout",
  "team_added_to_org",
  "org_login_required",
]);

const CHECK_TOKEN = "check the slackToken setting";
const ADVICE = new Map([
  ["channel_not_found", "check the channel's name or id, and invite the bot if it is private"],
  ["not_in_channel", "invite the bot to the channel"],
  ["missing_scope", "give the bot the chat:write scope"],
  ["invalid_auth", CHECK_TOKEN],
  ["not_authed", CHECK_TOKEN],
  ["token_expired", CHECK_TOKEN],
  ["token_revoked", CHECK_TOKEN],
  ["account_inactive", CHECK_TOKEN],
]);

export interface SlackMessage {
  channel: string;
  /** Shown as it is. With blocks, it is what notifications show. */
  text: string;
  blocks?: JsonObject[];
  threadTs?: string;
  timeout?: Timeout;
}

export type Posted = { channel: string; ts: string };

export interface Slack {
  destination: string;
  post(message: SlackMessage, context: ActionContext): Promise<Posted>;
}

export function slackAt(baseUrl: string, writtenToken: string): Slack {
  const url = endpoint(baseUrl, "/chat.postMessage");
  return {
    destination: url.origin,
    async post({ channel, text, blocks, threadTs, timeout = SLACK_TIMEOUT }, context) {
      const token = (await context.secrets.credential(writtenToken)).trim();
      const headers = { authorization: `Bearer ${token}`, "content-type": "application/json; charset=utf-8" };
      const body = {
        channel,
        text: escapeForSlack(text),
        mrkdwn: false,
        // To unfurl a link Slack fetches it, and the text may be a stranger's.
        unfurl_links: false,
        unfurl_media: false,
        ...(blocks && { blocks }),
        ...(threadTs && { thread_ts: threadTs }),
      };
      return posted(await postJson({ url, headers, body, timeout }, context), channel);
    },
  };
}

/** Slack reports nearly every error in a 200. */
function posted(response: DecodedResponse, channel: string): Posted {
  const { status } = response;
  const body = isJsonObject(response.body) ? response.body : {};
  if (status === 200 && body.ok === true && typeof body.ts === "string")
    return { channel: typeof body.channel === "string" ? body.channel : channel, ts: body.ts };

  const error = typeof body.error === "string" ? excerpt(body.error) : "";
  if (!error && !isTransient(status)) {
    const message = `The answer (${status}) is not one of Slack's; check the slackUrl setting`;
    throw new FailureError(failure("BAD_REPLY", message, { status }));
  }
  const limited = status === 429 || RATE_LIMITS.has(error);
  const down = isTransient(status) || OUTAGES.has(error);
  const { messages } = isJsonObject(body.response_metadata) ? body.response_metadata : {};
  const advice = ADVICE.get(error) ?? (messages && excerpt(stringifyJson(messages), 1000));
  throw new FailureError({
    code: limited ? "SLACK_RATE_LIMITED" : down ? "SLACK_UNAVAILABLE" : "SLACK_REJECTED",
    message: `Slack did not post to ${excerpt(channel)}: ${error || `status ${status}`}${advice ? `; ${advice}` : ""}`,
    retryable: limited || down,
    details: { status, ...(error && { error }), ...retryAfter(response) },
  });
}
