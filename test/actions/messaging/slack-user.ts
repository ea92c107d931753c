import { createHmac } from "node:crypto";

/** The buttons of a message that was posted to the stand-in. */
export const buttonsOf = ({ body }) =>
  body.blocks.filter(({ type }) => type === "actions").flatMap(({ elements }) => elements);

/** Sends what Slack sends when a user presses a button. */
export function press(api, button, { secret, user = "U1", responseUrl, at = Date.now() }) {
  const payload = { type: "block_actions", user: { id: user }, response_url: responseUrl, actions: [button] };
  const body = new URLSearchParams({ payload: JSON.stringify(payload) }).toString();
  const timestamp = String(Math.floor(at / 1000));
  return api.post("/api/v1/slack/interactions", body, {
    "content-type": "application/x-www-form-urlencoded",
    "x-slack-request-timestamp": timestamp,
    "x-slack-signature": `v0=${createHmac("sha256", secret).update(`v0:${timestamp}:${body}`).digest("hex")}`,
  });
}
