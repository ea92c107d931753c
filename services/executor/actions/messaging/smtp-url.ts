import { unescape as percentDecode } from "node:querystring";
import { FailureError } from "@waybill/protocol";

const LOOPBACK = /^(localhost|127(\.\d+){3}|::1)$/i;
const QUERY = /^(\?requireTLS=(true|false))?$/;

export interface SmtpServer {
  host: string;
  port: number;
  /** TLS from the first byte. Otherwise STARTTLS is used if the server offers it. */
  secure: boolean;
  requireTLS: boolean;
  auth?: { user: string; pass: string };
}

/** Read here, not by nodemailer, whose URLs can name a proxy or another host behind the egress policy's back. */
export function parseSmtpUrl(text: string): SmtpServer {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // A password with a bare `/`, `?` or `#` can parse, as a host and a rest. So no rest is allowed, and none is quoted.
  const isWhole = url?.hostname && url.pathname.length <= 1 && !url.hash && QUERY.test(url.search);
  if (!isWhole || !/^smtps?:$/.test(url.protocol)) {
    throw new FailureError({
      code: "SMTP_MISCONFIGURED",
      message:
        "The smtpUrl setting must look like smtp://user:password@host:587 or smtps://…, with the user and password percent-encoded and no option but requireTLS",
      retryable: false,
    });
  }
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const secure = url.protocol === "smtps:";
  const auth = url.username
    ? { user: percentDecode(url.username), pass: percentDecode(url.password) }
    : undefined;
  const chosen = url.searchParams.get("requireTLS");
  // Whoever is on the path can strip the offer of STARTTLS, and would then be handed the password.
  const requireTLS = chosen ? chosen === "true" : auth !== undefined && !LOOPBACK.test(host);
  return { host, port: Number(url.port || (secure ? 465 : 587)), secure, requireTLS, ...(auth && { auth }) };
}
