export type Json = null | boolean | number | string | ExactNumber | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json };

// Node 20 has no JSON.rawJSON, so exact numbers cross JSON.parse and JSON.stringify as strings that
// start with this mark. It is random, so no payload can imitate it.
const MARK = `exact-${crypto.randomUUID()}:`;
const MARKED = new RegExp(`"${MARK}([^"]+)"`, "g");
let marksWritten = 0;
let marking = false;

/** A JSON number with more digits than a double holds, kept as it was written. */
export class ExactNumber {
  readonly digits: string;

  constructor(digits: string) {
    this.digits = digits;
  }

  valueOf(): number {
    return Math.max(-Number.MAX_VALUE, Math.min(Number(this.digits), Number.MAX_VALUE));
  }

  toString(): string {
    return this.digits;
  }

  /** Anyone else's `JSON.stringify` gets the digits as text, so the mark never gets out. */
  toJSON(): string {
    if (!marking) return this.digits;
    marksWritten++;
    return MARK + this.digits;
  }
}

/** The value of a JSON number token: a plain number unless that would change its digits. */
export function numberFrom(token: string): number | ExactNumber {
  const value = Number(token);
  const printed = String(value);
  const faithful = /[.eE]/.test(token)
    ? Number.isFinite(value) && significantDigits(printed) === significantDigits(token)
    : printed === token || value === 0;
  return faithful ? value : new ExactNumber(token);
}

function significantDigits(token: string): string {
  const digits = token.replace(/[eE].*|[-.]/g, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end).replace(/^0+/, "");
}

const MAY_LOSE_DIGITS = /(?:^|[:,[])\s*-?(?:[\d.]{16}|[\d.]{1,15}[eE][+-]?\d{3})/;
const ESCAPE_QUOTE_OR_NUMBER = /\\.|"|-?\d[\d.eE+-]*/g;

/** `JSON.parse` that keeps every digit. Throws a `SyntaxError`, or a `TooDeep` past `maxDepth`. */
export function parseJson(text: string, maxDepth?: number): Json {
  const value: Json = JSON.parse(text);
  if (maxDepth !== undefined && nestsDeeperThan(value, maxDepth)) throw new TooDeep(maxDepth);
  if (!MAY_LOSE_DIGITS.test(text)) return value;

  let inString = false;
  const marked = text.replace(ESCAPE_QUOTE_OR_NUMBER, (token) => {
    if (token === '"') inString = !inString;
    else if (!inString && numberFrom(token) instanceof ExactNumber) return `"${MARK}${token}"`;
    return token;
  });
  return JSON.parse(marked, (_key, item: unknown) =>
    typeof item === "string" && item.startsWith(MARK) ? new ExactNumber(item.slice(MARK.length)) : item,
  );
}

export class TooDeep extends Error {
  constructor(maxDepth: number) {
    super(`nests deeper than the limit of ${maxDepth} levels`);
  }
}

function nestsDeeperThan(value: Json, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (levels === 0) return true;
  if (Array.isArray(value)) return value.some((child) => nestsDeeperThan(child, levels - 1));
  for (const key in value) if (nestsDeeperThan((value as JsonObject)[key] ?? null, levels - 1)) return true;
  return false;
}

/** `JSON.stringify` that writes exact numbers as numbers. */
export function stringifyJson(value: unknown, indent?: number): string {
  const [before, outer] = [marksWritten, marking];
  marking = true;
  try {
    const text = JSON.stringify(value, null, indent) ?? "null";
    return marksWritten === before ? text : text.replace(MARKED, "$1");
  } finally {
    marking = outer;
  }
}

/** What `parseJson(stringifyJson(value))` gives, without the text. */
export function copyJson(value: unknown): Json {
  if (typeof value === "string" || typeof value === "boolean" || value === null) return value;
  if (typeof value === "number") return Number.isFinite(value) ? value + 0 : null;
  if (Array.isArray(value)) return Array.from(value, copyJson);
  if (
    typeof value !== "object" ||
    value.constructor !== Object ||
    "toJSON" in value ||
    Object.hasOwn(value, "__proto__")
  )
    return parseJson(stringifyJson(value));
  const copy: JsonObject = {};
  for (const key in value) {
    const item = (value as Record<string, unknown>)[key];
    if (item !== undefined && typeof item !== "function" && typeof item !== "symbol")
      copy[key] = copyJson(item);
  }
  return copy;
}

/** The same text for values that differ only in the order of their keys. */
export function canonicalJson(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(",")}]`;
  if (!isJsonObject(value)) return stringifyJson(value);
  const members = Object.keys(value)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${canonicalJson(value[key] ?? null)}`);
  return `{${members.join(",")}}`;
}

export function isJsonObject(value: unknown): value is JsonObject {
  return (
    typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof ExactNumber)
  );
}

/** The value with each exact number rounded to a double. One that holds none is returned as it is. */
export function approximate(value: Json): Json {
  return replaceExactNumbers(value, Number);
}

export function replaceExactNumbers(value: Json, replace: (exact: ExactNumber) => number): Json {
  if (!holdsExactNumber(value)) return value;
  if (value instanceof ExactNumber) return replace(value);
  const within = (item: Json): Json => replaceExactNumbers(item, replace);
  return Array.isArray(value) ? value.map(within) : mapValues(value as JsonObject, within);
}

function holdsExactNumber(value: Json): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (value instanceof ExactNumber) return true;
  if (Array.isArray(value)) return value.some(holdsExactNumber);
  for (const key in value) if (holdsExactNumber(value[key] ?? null)) return true;
  return false;
}

/** Built with `Object.fromEntries`, which treats a key named `__proto__` as data. */
export function mapValues<From, To>(
  object: Record<string, From>,
  transform: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, transform(value, key)]));
}

/** The object as its JSON would have it: with no key whose value is `undefined`. */
export function withoutUndefined<Value extends object>(object: Value): Value {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as Value;
}

/** A value as it reads inside a text: a string as it is, anything else as JSON. */
export function asText(value: Json): string {
  return typeof value === "string" ? value : stringifyJson(value);
}
