// Writes CEL for importers, so that none of them has to get quoting or precedence right.

export interface Cel {
  text: string;
  /** How tightly it binds, which says where it needs parentheses. */
  level: number;
  /** Whether its type is `dyn` already, so that `loose` need not wrap it. */
  dynamic?: boolean;
}

export type Key = string | number;

const [TERNARY, RELATION, UNARY, PRIMARY] = [0, 3, 6, 7];
const LEVELS: Record<string, number> = { "||": 1, "&&": 2, "+": 4, "-": 4, "*": 5, "/": 5, "%": 5 };
const NOT_A_FIELD = new Set(["in", "true", "false", "null"]);

export function primary(text: string, dynamic = false): Cel {
  return { text, level: PRIMARY, dynamic };
}

export function variable(name: string): Cel {
  return primary(name, true);
}

export function literal(value: string | number | boolean | null): Cel {
  if (typeof value === "number" && value < 0) return unary("-", literal(-value));
  if (typeof value === "number")
    return primary(
      Number.isInteger(value) && !Number.isSafeInteger(value) ? value.toExponential() : `${value}`,
    );
  if (typeof value !== "string") return primary(String(value));
  const escaped = value
    .replace(/['\\]/g, "\\$&")
    .replaceAll("\n", "\\n")
    .replace(/\p{Cc}/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return primary(`'${escaped}'`);
}

export const NULL = literal(null);
/** In a step's `output`: what its work gave. */
export const RESULT = variable("result");

export function list(items: Cel[]): Cel {
  return primary(`[${commas(items)}]`);
}

export function map(entries: [key: Cel | string, value: Cel][]): Cel {
  const pairs = entries.map(
    ([key, value]) => `${(typeof key === "string" ? literal(key) : key).text}: ${value.text}`,
  );
  return primary(`{${pairs.join(", ")}}`);
}

export function call(name: string, ...args: Cel[]): Cel {
  return primary(`${name}(${commas(args)})`);
}

export function method(receiver: Cel, name: string, ...args: Cel[]): Cel {
  return primary(`${within(receiver, PRIMARY)}.${name}(${commas(args)})`);
}

/** `a.b`, `a['b-c']` or `a[0]`. With `optional` it is `a.?b`, which a missing key does not fail. */
export function member(object: Cel, key: Key | Cel, optional = false): Cel {
  const mark = optional ? "?" : "";
  const isField = typeof key === "string" && /^[A-Za-z_]\w*$/.test(key) && !NOT_A_FIELD.has(key);
  const access = isField
    ? `.${mark}${key}`
    : `[${mark}${(typeof key === "object" ? key : literal(key)).text}]`;
  return primary(within(object, PRIMARY) + access, object.dynamic);
}

/** Fails if a key is missing. */
export function path(base: Cel, ...keys: (Key | Cel)[]): Cel {
  return keys.reduce<Cel>((object, key) => member(object, key), base);
}

/** Gives `otherwise` if a key is missing. */
export function pathOr(base: Cel, keys: (Key | Cel)[], otherwise: Cel): Cel {
  if (keys.length === 0) return base;
  const optional = keys.reduce<Cel>((object, key) => member(object, key, true), loose(base));
  return { ...method(optional, "orValue", otherwise), dynamic: true };
}

/** `steps.ID.output`, by the id in the translation. */
export function outputOf(step: string): Cel {
  return path(variable("steps"), step, "output");
}

export function unary(operator: "!" | "-", operand: Cel): Cel {
  return { text: operator + within(operand, PRIMARY), level: UNARY };
}

export function binary(left: Cel, operator: string, right: Cel): Cel {
  const level = LEVELS[operator] ?? RELATION;
  const text = `${within(left, level === RELATION ? level + 1 : level)} ${operator} ${within(right, level + 1)}`;
  return { text, level };
}

/** Its branches may differ in type. */
export function ternary(test: Cel, yes: Cel, no: Cel): Cel {
  const first = no.dynamic ? yes : loose(yes);
  return { text: `${within(test, 1)} ? ${within(first, 1)} : ${no.text}`, level: TERNARY };
}

/** Leaves its type to be checked when it runs. */
export function loose(value: Cel): Cel {
  return value.dynamic ? value : primary(`dyn(${value.text})`, true);
}

/** Computes a value once, for an expression that reads it several times. */
export function bind(name: string, value: Cel, body: (bound: Cel) => Cel): Cel {
  return call("cel.bind", variable(name), loose(value), body(variable(name)));
}

export function placeholder({ text }: Cel): string {
  return `\${{ ${text} }}`;
}

/** A template that gives these pieces as one text. A single expression keeps its type. */
export function interpolate(pieces: (string | Cel)[]): string {
  const quoted = (text: string): string => text.replaceAll("${{", () => placeholder(literal("${{")));
  // A lone placeholder drops the line breaks after it, since a YAML block ends with one.
  const keepsNewline = pieces.length === 2 && typeof pieces[0] === "object" && pieces[1] === "\n";
  return pieces
    .map((piece) => {
      if (typeof piece === "object") return placeholder(piece);
      return keepsNewline ? placeholder(literal(piece)) : quoted(piece);
    })
    .join("");
}

function within({ text, level }: Cel, least: number): string {
  return level < least ? `(${text})` : text;
}

function commas(items: Cel[]): string {
  return items.map(({ text }) => text).join(", ");
}
