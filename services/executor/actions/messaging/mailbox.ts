const PART = String.raw`[^\s\p{Cc}<>()[\],;:\\"@]+`;
const BARE = new RegExp(`^${PART}@${PART}$`, "u");
const NAMED = /^([^\p{Cc}<>]*)<([^<>]*)>$/u;

export interface Mailbox {
  name: string;
  address: string;
}

/**
 * `ada@example.com` or `Ada <ada@example.com>`. Lists, groups and line breaks are refused, so that a
 * value which comes from outside can add neither a recipient nor a header.
 */
export function parseMailbox(written: string): Mailbox | undefined {
  const text = written.trim();
  const [, name = "", address = text] = NAMED.exec(text) ?? [];
  return BARE.test(address) ? { name: name.trim().replace(/^"(.*)"$/, "$1"), address } : undefined;
}

export const NOT_A_MAILBOX = "must be one mail address, such as ada@example.com or Ada <ada@example.com>";
