import { once } from "node:events";
import { simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";
import { onTestFinished } from "vitest";
import { standIn } from "../../support/index.ts";

export const slackError = (error, more = {}) => ({ body: { ok: false, error, ...more } });

/** Slack's `chat.postMessage`, with Block Kit's limits. `answer(request)` may return a reply to give instead. */
export async function slackStandIn(answer = () => undefined) {
  let posted = 0;
  const server = await standIn(async (request) => {
    const { method, url, headers, body } = request;
    if (method !== "POST" || url !== "/api/chat.postMessage") return slackError("unknown_method");
    if (!/^Bearer \S+$/.test(headers.authorization ?? "")) return slackError("not_authed");
    if (!body.channel) return slackError("channel_not_found");
    if (!body.text && !body.blocks) return slackError("no_text");
    const { blocks = [] } = body;
    const faulty = blocks.length > 50 ? 50 : blocks.findIndex((block) => !isValidBlock(block));
    if (faulty >= 0) {
      const messages = [`[ERROR] failed to match all allowed schemas [json-pointer:/blocks/${faulty}]`];
      return slackError("invalid_blocks", { response_metadata: { messages } });
    }
    const ts = `1503435956.${String(++posted).padStart(6, "0")}`;
    const message = { type: "message", text: body.text, blocks, ts };
    return (await answer(request)) ?? { body: { ok: true, channel: "C123ABC456", ts, message } };
  });
  return { ...server, url: `${server.url}/api` };
}

function isValidBlock({ type, text, elements = [] }) {
  const fits = (value, most) => value?.length >= 1 && value.length <= most;
  const isPlain = (object, most) => object?.type === "plain_text" && fits(object.text, most);
  const isButton = ({ text: label, action_id, value = "-", url = "-" }) =>
    isPlain(label, 75) && fits(action_id, 255) && fits(value, 2000) && fits(url, 3000);
  switch (type) {
    case "header":
      return isPlain(text, 150);
    case "section":
      return fits(text?.text, 3000);
    case "context":
      return fits(elements, 10) && elements.every((element) => fits(element.text, 3000));
    case "actions":
      return (
        fits(elements, 25) &&
        elements.every(isButton) &&
        new Set(elements.map(({ action_id }) => action_id)).size === elements.length
      );
    default:
      return type === "divider";
  }
}

export const smtpError = (responseCode, message) => Object.assign(new Error(message), { responseCode });

/**
 * A real SMTP server. `messages` are as mailparser reads them, with their `envelope` and `user`.
 * `answer(message)` may throw an `smtpError`, or hang; the other options are smtp-server's.
 */
export async function smtpServer({ answer = () => {}, ...options } = {}) {
  const messages = [];
  const server = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disabledCommands: ["STARTTLS"],
    disableReverseLookup: true,
    closeTimeout: 1,
    async onData(stream, { envelope, user }, done) {
      try {
        const from = envelope.mailFrom.address;
        const to = envelope.rcptTo.map(({ address }) => address);
        const message = { ...(await simpleParser(stream)), envelope: { from, to }, user };
        messages.push(message);
        await answer(message);
        done();
      } catch (error) {
        done(error);
      }
    },
    ...options,
  });
  // A client that hangs up is an error to the server, and several tests do.
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  const { port } = server.server.address();
  return { url: `smtp://127.0.0.1:${port}`, port, messages, connections: () => server.connections.size };
}
