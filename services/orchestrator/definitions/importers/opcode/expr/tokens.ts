import { Untranslatable } from "../../importer.ts";

export type Token =
  | { kind: "number"; value: number; text: string }
  | { kind: "string" | "placeholder"; value: string; text: string }
  | { kind: "name" | "symbol" | "end"; text: string };

const EXPR_HINT = "docs/opcode.md lists the forms of expr-lang that are supported.";

const TOKEN = new RegExp(
  [
    /(?<blank>\s+|\/\/.*|\/\*[\s\S]*?\*\/)/,
    /\$\{\{(?<placeholder>.*?)\}\}/,
    /(?<number>0[xob][\da-fA-F_]+|(?:\d[\d_]*(?:\.\d[\d_]*)?|\.\d+)(?:[eE][+-]?\d+)?)/,
    /(?<quoted>"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')/,
    /`(?<raw>[^`]*)`/,
    /(?<name>[\p{L}_$][\p{L}\p{N}_$]*)/u,
    /#\w*|\?\.(?!\d)|\?\?|\.\.|\*\*|&&|\|\||[=!<>]=|[-+*/%^<>!?:.,;=|()[\]{}]/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "guy",
);
const ESCAPE = /\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|U(000[\da-fA-F]{5})|(.))/g;
const ESCAPED: Record<string, string> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\\": "\\",
  "'": "'",
  '"': '"',
};

export function malformed(detail: string): Untranslatable {
  return new Untranslatable(`is not valid expr-lang: ${detail}`, EXPR_HINT);
}

export function unsupported(form: string): Untranslatable {
  return new Untranslatable(`uses ${form}, which is not supported`, EXPR_HINT);
}

export function tokensOf(source: string): Token[] {
  const tokens: Token[] = [];
  let read = 0;
  for (const { 0: text, groups = {} } of source.matchAll(TOKEN)) {
    const { blank, placeholder, number, quoted, raw, name } = groups;
    read += text.length;
    if (blank) continue;
    if (placeholder !== undefined) tokens.push({ kind: "placeholder", value: placeholder.trim(), text });
    else if (number) tokens.push({ kind: "number", value: numberOf(number), text });
    else if (quoted) tokens.push({ kind: "string", value: unescaped(quoted.slice(1, -1)), text });
    else if (raw !== undefined) tokens.push({ kind: "string", value: raw, text });
    else tokens.push({ kind: name ? "name" : "symbol", text });
  }
  if (read < source.length) throw malformed(`it cannot be read from ${source.slice(read, read + 20)}`);
  return tokens;
}

function numberOf(text: string): number {
  const value = Number(text.replaceAll("_", ""));
  if (!Number.isFinite(value)) throw malformed(`${text} is not a number`);
  return value;
}

function unescaped(text: string): string {
  return text.replace(ESCAPE, (written, byte?: string, short?: string, long?: string, letter = "") => {
    const digits = byte ?? short ?? long;
    const character = digits ? String.fromCodePoint(Number.parseInt(digits, 16)) : ESCAPED[letter];
    if (character === undefined) throw malformed(`${written} is not an escape`);
    return character;
  });
}
