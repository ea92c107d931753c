import { createHmac, randomBytes } from "node:crypto";
import { fromJsonColumn } from "@waybill/runtime";

// The symmetric scheme of https://www.standardwebhooks.com.

const PREFIX = "whsec_";

export interface Secret {
  value: string;
  /** Null for the current one. */
  expiresAt: number | null;
}

export function newSigningSecret(): Secret {
  return { value: PREFIX + randomBytes(32).toString("base64"), expiresAt: null };
}

/** Those in a `secrets` column that still sign, newest first. */
export function liveSecrets(column: string, now: number): Secret[] {
  return fromJsonColumn<Secret[]>(column).filter(({ expiresAt }) => expiresAt === null || expiresAt > now);
}

export function keyOf({ value }: Secret): string {
  return value.slice(PREFIX.length);
}

export function signedHeaders(
  id: string,
  now: number,
  body: string,
  secrets: Secret[],
): Record<string, string> {
  const timestamp = String(Math.floor(now / 1000));
  const signatures = secrets.map((secret) => {
    const hmac = createHmac("sha256", Buffer.from(keyOf(secret), "base64"));
    return `v1,${hmac.update(`${id}.${timestamp}.`).update(body).digest("base64")}`;
  });
  return { "webhook-id": id, "webhook-timestamp": timestamp, "webhook-signature": signatures.join(" ") };
}
