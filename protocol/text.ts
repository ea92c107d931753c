const utf8 = new TextDecoder("utf-8", { fatal: true });

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark. Throws `BadEncoding` on anything else. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // The first character of a JSON or YAML document is ASCII, so a zero byte beside it means UTF-16.
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const encoding = littleEndian ? "utf-16le" : bigEndian ? "utf-16be" : "utf-8";
  try {
    return (encoding === "utf-8" ? utf8 : new TextDecoder(encoding, { fatal: true })).decode(bytes);
  } catch {
    throw new BadEncoding(bytes, encoding);
  }
}

export class BadEncoding extends Error {
  readonly line: number;

  constructor(bytes: Uint8Array, encoding: string) {
    const lenient = new TextDecoder(encoding).decode(bytes);
    const line = lenient.slice(0, lenient.indexOf("\ufffd")).split("\n").length;
    super(`line ${line} is not valid UTF-8 or UTF-16`);
    this.line = line;
  }
}

/** Shortens a text for a message, without cutting a surrogate pair in two. */
export function excerpt(text: string, length = 200): string {
  return text.length <= length ? text : `${text.slice(0, length).replace(/[\ud800-\udbff]$/, "")}…`;
}
