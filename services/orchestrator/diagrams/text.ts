import { eastAsianWidth } from "get-east-asian-width";

/** What would end a document, drive a terminal, or reorder the text around it. */
const UNSHOWABLE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\p{Noncharacter_Code_Point}]/gu;
const INVISIBLE = /[\p{Mn}\p{Me}\p{Cf}]/u;
const MAX_LENGTH = 300;

/** One bounded line that every format can hold. All users' text passes through this on its way into the model. */
export function plain(text: string): string {
  const start = text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH).replace(/\p{Cs}$/u, "")}…` : text;
  return start.replace(/\s+/g, " ").trim().replace(UNSHOWABLE, "\uFFFD");
}

/** How many cells of a terminal it fills. */
export function columns(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let total = 0;
  for (const character of text)
    total += INVISIBLE.test(character) ? 0 : eastAsianWidth(character.codePointAt(0) ?? 0);
  return total;
}

/** At most `rows` lines of at most `width` columns. */
export function wrap(text: string, width: number, rows: number): string[] {
  if (columns(text) <= width) return [text];
  if (rows === 1) return [`${startOf(text, width - 1).trimEnd()}…`];
  const fitting = startOf(text, width);
  const space = text.lastIndexOf(" ", fitting.length);
  const end = space > fitting.length / 3 ? space : fitting.length;
  return [text.slice(0, end), ...wrap(text.slice(end).trimStart(), width, rows - 1)];
}

function startOf(text: string, width: number): string {
  let [start, used] = ["", 0];
  for (const character of text) {
    used += columns(character);
    if (used > width) break;
    start += character;
  }
  return start;
}

export function count(amount: number, one: string, many = `${one}s`): string {
  return `${amount.toLocaleString("en-US")} ${amount === 1 ? one : many}`;
}
