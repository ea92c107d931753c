import { createHash } from "node:crypto";
import { ExactNumber, isJsonObject, type Json } from "@waybill/protocol";

const REDACTED = "[redacted]";

const SHORTEST = 4;
/** A message may cut a secret anywhere, so in messages any piece of one this long counts. */
const PIECE = 8;

/** Removes secrets from values, as they are and in the encodings that requests and replies put them through. */
export class Redactor {
  readonly #forms = new Set<string>();
  #pieces: Set<string> | undefined;

  get isEmpty(): boolean {
    return this.#forms.size === 0;
  }

  add(secret: string): void {
    for (const form of [secret, ...partsOf(secret)].flatMap(formsOf))
      if (form.length >= SHORTEST) this.#forms.add(form);
    this.#pieces = undefined;
  }

  /** For data, of which nothing else may change: only whole secrets go. */
  data(value: Json): Json {
    const forms = [...this.#forms].sort((a, b) => b.length - a.length);
    const hide = (text: string): string =>
      forms.reduce((rest, form) => rest.replaceAll(form, REDACTED), text);
    // Base64 often comes in lines. Only a text that has a secret across them loses its line breaks.
    const hideWrapped = (text: string): string => {
      const joined = text.replace(/\r?\n/g, "");
      return joined.length < text.length && forms.some((form) => joined.includes(form)) ? hide(joined) : text;
    };
    return this.isEmpty ? value : mapTexts(value, (text) => hideWrapped(hide(text)));
  }

  /** For a name that must stay distinct from others, such as a destination. */
  label(text: string): string {
    // A host is in lower case, whatever the secret that it came from.
    const lower = text.toLowerCase();
    const secret =
      this.message(text) !== text || [...this.#forms].some((form) => lower.includes(form.toLowerCase()));
    return secret ? `${REDACTED}#${createHash("sha256").update(text).digest("hex").slice(0, 4)}` : text;
  }

  /** For errors and log lines: pieces of secrets go too. */
  message(value: Json): Json {
    if (this.isEmpty) return value;
    this.#pieces ??= new Set(
      [...this.#forms].flatMap((form) =>
        Array.from({ length: form.length - PIECE + 1 }, (_, at) => form.slice(at, at + PIECE)),
      ),
    );
    const pieces = this.#pieces;
    return mapTexts(this.data(value), (text) => {
      let result = "";
      let hiddenUpTo = 0;
      for (let at = 0; at + PIECE <= text.length; at++) {
        if (!pieces.has(text.slice(at, at + PIECE))) continue;
        if (at > hiddenUpTo || hiddenUpTo === 0) result += text.slice(hiddenUpTo, at) + REDACTED;
        hiddenUpTo = at + PIECE;
      }
      return result + text.slice(hiddenUpTo);
    });
  }
}

/** A program may parse a secret that is JSON, such as a service account's key, or print it line by line. */
function partsOf(secret: string): string[] {
  const parts = [secret];
  try {
    JSON.parse(secret, (_key, value: unknown) => {
      if (typeof value === "string") parts.push(value);
      return value;
    });
  } catch {
    // It is not JSON.
  }
  const lines = parts.flatMap((part) => part.split(/\r?\n/));
  return [...new Set([...parts, ...lines])].filter((part) => part !== secret && part.length >= PIECE);
}

function formsOf(secret: string): string[] {
  const bytes = Buffer.from(secret);
  // Inside a longer base64 text, such as basic auth, it may start at any of three offsets. The characters
  // at each end also depend on its neighbours.
  const base64 = [0, 1, 2].map((offset) => {
    const text = Buffer.concat([Buffer.alloc(offset), bytes]).toString("base64");
    return text.slice(Math.ceil((offset * 4) / 3), Math.floor(((offset + bytes.length) * 4) / 3));
  });
  const wellFormed = bytes.toString();
  return [
    ...[
      secret,
      secret.trim(),
      JSON.stringify(secret).slice(1, -1),
      bytes.toString("latin1"),
      bytes.toString("hex"),
    ],
    ...[
      encodeURIComponent(wellFormed),
      encodeURI(wellFormed),
      new URLSearchParams({ "": secret }).toString().slice(1),
    ],
    // So short a piece of base64 would turn up in other text by chance.
    ...[bytes.toString("base64"), ...base64].flatMap((text) =>
      text.length < PIECE ? [] : [text, text.replaceAll("+", "-").replaceAll("/", "_")],
    ),
  ];
}

/** A short key is left alone: it is the shape of the data, even if a stand-in credential such as "text" equals it. */
function mapTexts(value: Json, transform: (text: string) => string): Json {
  if (typeof value === "string") return transform(value);
  if (typeof value === "number" || value instanceof ExactNumber)
    return transform(String(value)) === String(value) ? value : REDACTED;
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, transform));
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      key.length < PIECE ? key : transform(key),
      mapTexts(item, transform),
    ]),
  );
}
