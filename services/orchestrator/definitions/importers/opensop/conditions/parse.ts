import { excerpt } from "@waybill/protocol";
import { Untranslatable } from "../../importer.ts";

const COMPARISONS = ["==", "!=", ">=", "<=", ">", "<"] as const;
export type Comparison = (typeof COMPARISONS)[number];

export type Condition =
  | { kind: "value"; value: string | number | boolean | null }
  | { kind: "reference"; text: string }
  | { kind: "not"; operand: Condition }
  | { kind: "&&" | "||"; operands: Condition[] }
  | { kind: "compare"; operator: Comparison; left: Condition; right: Condition };

const TOKEN =
  /\s*(\|\||&&|[=!<>]=|[!<>()]|-?\d+(?:\.\d+)?(?![\w.])|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[A-Za-z_][\w.-]*(?:\[(?:\*|\d+)\][\w.-]*)?)/sy;
const WORDS = new Map<string, boolean | null>([
  ["true", true],
  ["false", false],
  ["null", null],
  ["nil", null],
]);
const DEEPEST = 12;
const LONGEST = 10_000;
const HINT =
  "A condition has references, numbers, quoted strings, true, false, null, comparisons, ! && || and parentheses.";

/** Loosest first: `||`, `&&`, `!`, then one comparison. So `!a == b` is `!(a == b)`. */
export function parseCondition(source: string): Condition {
  const tokens = tokensOf(source);
  let position = 0;
  const take = (token: string): boolean => {
    const found = tokens[position] === token;
    if (found) position++;
    return found;
  };
  const unexpected = (): never => {
    const token = tokens[position];
    return refuse(token === undefined ? "it ends too soon" : `${excerpt(token, 40)} is out of place`);
  };

  function chain(kind: "&&" | "||", operand: () => Condition): Condition {
    const first = operand();
    const operands = [first];
    while (take(kind)) operands.push(operand());
    return operands.length === 1 ? first : { kind, operands };
  }

  function either(depth: number): Condition {
    return chain("||", () => chain("&&", () => negation(depth)));
  }

  function negation(depth: number): Condition {
    if (depth > DEEPEST) refuse(`it nests deeper than ${DEEPEST} levels`);
    if (take("!")) return { kind: "not", operand: negation(depth + 1) };
    const left = atom(depth);
    const operator = COMPARISONS.find(take);
    return operator ? { kind: "compare", operator, left, right: atom(depth) } : left;
  }

  function atom(depth: number): Condition {
    if (take("(")) {
      const inner = either(depth + 1);
      return take(")") ? inner : unexpected();
    }
    const token = tokens[position] ?? "";
    if (!/^["'\w-]/.test(token)) unexpected();
    position++;
    if (/^["']/.test(token)) return { kind: "value", value: token.slice(1, -1).replace(/\\(["'\\])/g, "$1") };
    if (/^[\d-]/.test(token)) return { kind: "value", value: Number(token) };
    const value = WORDS.get(token);
    return value === undefined ? { kind: "reference", text: token } : { kind: "value", value };
  }

  const condition = either(0);
  return position === tokens.length ? condition : unexpected();
}

function tokensOf(source: string): string[] {
  if (source.length > LONGEST) refuse(`it is longer than ${LONGEST} characters`);
  const text = source.trimEnd();
  const tokens: string[] = [];
  for (let position = 0; position < text.length; position = TOKEN.lastIndex) {
    TOKEN.lastIndex = position;
    tokens.push(
      TOKEN.exec(text)?.[1] ?? refuse(`it cannot be read from ${excerpt(text.slice(position).trim(), 40)}`),
    );
  }
  return tokens;
}

function refuse(reason: string): never {
  throw new Untranslatable(`is not a valid condition: ${reason}`, HINT);
}
