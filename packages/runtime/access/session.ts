import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";
import { parse, serialize } from "hono/utils/cookie";
import { hashSecret } from "./tokens.ts";

// A browser's session is its token, encrypted, in two halves: the cipher text is a cookie that scripts cannot read, and
// the key is a header that only the console's own origin can send. So a forged request has no key, a page on another
// port of the host (which is sent the cookie) learns nothing, and replicas need no shared state.

export const SESSION_HEADER = "x-waybill-session";

const LIFETIME_SECONDS = 12 * 3600;
const CIPHER = "aes-256-gcm";
const TAG_BYTES = 16;
/** A key encrypts one message, so the nonce need not vary. */
const NONCE = Buffer.alloc(12);
const ATTRIBUTES = { httpOnly: true, sameSite: "Strict", path: "/" } as const;

export function sealSession(token: string, now: number, secure: boolean): { key: string; cookie: string } {
  const bytes = randomBytes(32);
  const key = bytes.toString("base64url");
  const cipher = createCipheriv(CIPHER, bytes, NONCE);
  const text = JSON.stringify([token, now + LIFETIME_SECONDS * 1000]);
  const sealed = Buffer.concat([cipher.update(text), cipher.final(), cipher.getAuthTag()]);
  const attributes = { ...ATTRIBUTES, secure, maxAge: LIFETIME_SECONDS };
  return { key, cookie: serialize(cookieName(key), sealed.toString("base64url"), attributes) };
}

/** The token, if the two halves fit and the session has time left. */
export function openSession(key: string, cookies: string, now: number): string | undefined {
  const name = cookieName(key);
  const sealed = Buffer.from(parse(cookies, name)[name] ?? "", "base64url");
  try {
    const decipher = createDecipheriv(CIPHER, Buffer.from(key, "base64url"), NONCE, {
      authTagLength: TAG_BYTES,
    }).setAuthTag(sealed.subarray(-TAG_BYTES));
    const text = Buffer.concat([decipher.update(sealed.subarray(0, -TAG_BYTES)), decipher.final()]);
    const [token, endsAt]: unknown[] = JSON.parse(text.toString());
    return typeof token === "string" && now < Number(endsAt) ? token : undefined;
  } catch {
    return undefined;
  }
}

/** The `Set-Cookie` that removes a session. */
export function endSession(key: string): string {
  return serialize(cookieName(key), "", { ...ATTRIBUTES, maxAge: 0 });
}

/** Browsers share cookies between the ports of a host, where two services may each have a session. */
function cookieName(key: string): string {
  return `waybill-${hashSecret(key).slice(0, 8)}`;
}
