import { createHash } from "node:crypto";
import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { domainToASCII } from "node:url";
import { asMilliseconds, describeThrown, FailureError, failure, formatDuration } from "@waybill/protocol";
import type { Address } from "@waybill/runtime";
import type { ActionContext } from "../action.ts";
import type { Timeout } from "../http/post-json.ts";
import { transportCode } from "../http/send.ts";
import type { Mailbox } from "./mailbox.ts";
import { parseSmtpUrl, type SmtpServer } from "./smtp-url.ts";

export const SMTP_TIMEOUT = "2m";

/** nodemailer has timers of its own, such as 30 s for the greeting, which would cut a mail's `timeout` short. */
const NEVER = 2 ** 31 - 1;
const NO_TIMEOUTS = { connectionTimeout: NEVER, greetingTimeout: NEVER, socketTimeout: NEVER };

export interface Mail {
  from: Mailbox;
  to: Mailbox[];
  cc?: Mailbox[];
  bcc?: Mailbox[];
  replyTo?: Mailbox[];
  subject: string;
  text?: string;
  html?: string;
  headers?: Record<string, string>;
  timeout?: Timeout;
}

export type Sent = { messageId: string; accepted: string[]; rejected: string[] };

export interface Smtp {
  destination: string;
  send(mail: Mail, context: ActionContext): Promise<Sent>;
}

export function smtpAt(writtenUrl: string): Smtp {
  return {
    // There is one server, and its URL may be a secret that is not resolved until the run.
    destination: "smtp",
    async send({ timeout = SMTP_TIMEOUT, ...mail }, context) {
      const server = parseSmtpUrl(await context.secrets.credential(writtenUrl));
      const timeoutMs = asMilliseconds(timeout);
      const late = new AbortController();
      const stopTimer = context.clock.after(timeoutMs, () => late.abort());
      try {
        return await deliver(mail, server, AbortSignal.any([context.signal, late.signal]), context);
      } catch (error) {
        if (!late.signal.aborted) throw smtpFailure(error, server);
        const message = `${label(server)} did not take the mail within ${formatDuration(timeoutMs)}`;
        throw new FailureError(failure("TIMEOUT", message));
      } finally {
        stopTimer();
      }
    },
  };
}

async function deliver(
  mail: Mail,
  server: SmtpServer,
  signal: AbortSignal,
  context: ActionContext,
): Promise<Sent> {
  const { createTransport } = await import("nodemailer");
  const addresses = await context.egress.resolve(server.host);
  signal.throwIfAborted();
  const socket = openSocket(server, addresses);
  try {
    await once(socket, "connect", { signal });
    // Given a connection, nodemailer uses `host` only to ask for and check the certificate.
    const transport = createTransport({
      ...server,
      ...NO_TIMEOUTS,
      connection: socket,
      disableFileAccess: true,
      disableUrlAccess: true,
    });
    const messageId = messageIdOf(mail.from, context);
    const { accepted = [], rejected = [] } = await transport.sendMail({ ...mail, messageId, signal });
    // To fail would invite a retry, and the other recipients have the mail.
    if (rejected.length > 0) context.log("warn", "The mail server refused some recipients", { rejected });
    return { messageId, accepted, rejected };
  } finally {
    // nodemailer only half-closes, which leaves the connection to a stuck server open.
    socket.destroy();
  }
}

/** Tries the addresses that the egress policy permitted, and never looks the name up again. */
function openSocket({ host, port }: SmtpServer, addresses: Address[]): Socket {
  const socket = connect({
    host,
    port,
    noDelay: true,
    autoSelectFamily: true,
    lookup: (_host, _options, found) => process.nextTick(found, null, addresses),
  });
  // An error in the moment between our listener and nodemailer's must not end the process.
  return socket.on("error", () => {});
}

/** The same on every attempt, so that a mailbox can tell a repeat from a new mail. */
function messageIdOf({ address }: Mailbox, { tenant, effectKey }: ActionContext): string {
  const digest = createHash("sha256")
    .update(JSON.stringify([tenant, effectKey]))
    .digest("hex");
  const domain = domainToASCII(address.slice(address.indexOf("@") + 1)) || "waybill.invalid";
  return `<${digest.slice(0, 32)}@${domain}>`;
}

function smtpFailure(error: unknown, server: SmtpServer): FailureError {
  const { responseCode, code } = Object(error) as { responseCode?: unknown; code?: unknown };
  const message = `${label(server)} did not take the mail: ${describeThrown(error)}`;
  if (typeof responseCode === "number" && responseCode >= 400) {
    const retryable = responseCode < 500;
    return new FailureError({
      code: retryable ? "SMTP_DEFERRED" : "SMTP_REJECTED",
      message: code === "EAUTH" ? `${message} (check the user and password in smtpUrl)` : message,
      retryable,
      details: { responseCode },
    });
  }
  // nodemailer's own refusals, such as of a mail over the size that the server announced.
  if (code === "EENVELOPE" || code === "EMESSAGE" || code === "EAUTH")
    return new FailureError({ code: "SMTP_REJECTED", message, retryable: false });
  return new FailureError(failure(code === "ETIMEDOUT" ? "TIMEOUT" : transportCode(error), message));
}

function label({ host, port }: SmtpServer): string {
  return `The mail server ${host}:${port}`;
}
