import { malformed, type Token, tokensOf, unsupported } from "./tokens.ts";

export type Node =
  | { type: "literal"; value: string | number | boolean | null }
  | { type: "name"; text: string }
  | { type: "placeholder"; text: string }
  /** `#`, the item that a predicate is given. */
  | { type: "item" }
  | { type: "list"; items: Node[] }
  | { type: "map"; entries: [Node, Node][] }
  | { type: "member"; object: Node; key: Node }
  | { type: "slice"; object: Node; from: Node | undefined; to: Node | undefined }
  | { type: "call"; name: string; args: Node[] }
  | { type: "unary"; operator: "!" | "-"; operand: Node }
  | { type: "binary"; operator: string; left: Node; right: Node }
  | { type: "ternary"; test: Node; yes: Node; no: Node }
  | { type: "let"; name: string; value: Node; body: Node };

const RELATIONS = ["==", "!=", "<", ">", "<=", ">=", "in", "matches", "contains", "startsWith", "endsWith"];
/** expr-lang's own precedences. */
const BINARY = new Map<string, number>([
  ...Object.entries({ or: 10, "||": 10, and: 15, "&&": 15, "..": 25, "+": 30, "-": 30 }),
  ...Object.entries({ "*": 60, "/": 60, "%": 60, "**": 100, "^": 100, "??": 500 }),
  ...RELATIONS.map((operator): [string, number] => [operator, 20]),
]);
const UNARY = new Map(Object.entries({ not: 50, "!": 50, "-": 90, "+": 90 }));
const CONSTANTS = new Map<string, boolean | null>(Object.entries({ true: true, false: false, nil: null }));
const ORDERINGS = new Set(["<", ">", "<=", ">="]);
const MAX_TOKENS = 1000;
const END: Token = { kind: "end", text: "the end" };

export function parseExpr(source: string): Node {
  const tokens = tokensOf(source);
  if (tokens.length > MAX_TOKENS) throw unsupported(`more than ${MAX_TOKENS} tokens`);
  const parser = new Parser(tokens);
  const node = parser.expression();
  parser.expect(END.text);
  return node;
}

class Parser {
  readonly #tokens: Token[];
  #position = 0;

  constructor(tokens: Token[]) {
    this.#tokens = tokens;
  }

  expression(): Node {
    if (this.#take("let")) {
      const name = this.#name();
      this.expect("=");
      const value = this.expression();
      this.expect(";");
      return { type: "let", name, value, body: this.expression() };
    }
    let node = this.#binary(0);
    while (this.#take("|")) {
      const name = this.#name();
      this.expect("(");
      node = this.#binary(0, this.#postfix({ type: "call", name, args: [node, ...this.#arguments()] }));
    }
    if (!this.#take("?")) return node;
    const yes = this.#peek().text === ":" ? node : this.expression();
    this.expect(":");
    return { type: "ternary", test: node, yes, no: this.expression() };
  }

  expect(text: string): void {
    if (!this.#take(text)) throw malformed(`expected ${text}, but found ${this.#peek().text}`);
  }

  #binary(least: number, first = this.#unary()): Node {
    let left = first;
    /** The right side of the ordering just read, so that `a < b < c` compares `b` twice. */
    let middle: Node | undefined;
    for (;;) {
      const negated = this.#peek().text === "not";
      const operator = this.#peek(Number(negated)).text;
      const precedence = BINARY.get(operator);
      if (precedence === undefined || precedence < least) return left;
      this.#position += 1 + Number(negated);
      const right = this.#binary(precedence + 1);
      left =
        middle && ORDERINGS.has(operator)
          ? { type: "binary", operator: "&&", left, right: { type: "binary", operator, left: middle, right } }
          : { type: "binary", operator, left, right };
      middle = ORDERINGS.has(operator) ? right : undefined;
      if (negated) left = { type: "unary", operator: "!", operand: left };
    }
  }

  #unary(): Node {
    const { text } = this.#peek();
    const precedence = UNARY.get(text);
    if (precedence === undefined) return this.#postfix(this.#primary());
    this.#position++;
    const operand = this.#binary(precedence);
    return text === "+" ? operand : { type: "unary", operator: text === "-" ? "-" : "!", operand };
  }

  #primary(): Node {
    const token = this.#peek();
    // `.field` is short for `#.field`.
    if (token.text === ".") return { type: "item" };
    this.#position++;
    if (token.kind === "number" || token.kind === "string") return { type: "literal", value: token.value };
    if (token.kind === "placeholder") return { type: "placeholder", text: token.value };
    if (token.kind === "name") {
      const constant = CONSTANTS.get(token.text);
      if (constant !== undefined) return { type: "literal", value: constant };
      if (token.text === "if" || token.text === "$env") throw unsupported(token.text);
      if (this.#take("(")) return { type: "call", name: token.text, args: this.#arguments() };
      return { type: "name", text: token.text };
    }
    switch (token.text) {
      case "#":
        return { type: "item" };
      case "[":
        return { type: "list", items: this.#until("]", () => this.expression()) };
      case "{":
        return { type: "map", entries: this.#until("}", () => this.#entry()) };
      case "(":
        return this.#closedBy(")");
      default:
        throw token.text.startsWith("#")
          ? unsupported(token.text)
          : malformed(`expected a value, but found ${token.text}`);
    }
  }

  #postfix(start: Node): Node {
    for (let object = start; ; ) {
      const dotted = this.#take(".") || this.#take("?.");
      if (this.#take("[")) object = this.#subscript(object);
      else if (!dotted) return object;
      else {
        const name = this.#name();
        if (this.#peek().text === "(") throw unsupported(`the method ${name}()`);
        object = { type: "member", object, key: { type: "literal", value: name } };
      }
    }
  }

  #subscript(object: Node): Node {
    const from = this.#peek().text === ":" ? undefined : this.expression();
    if (from && this.#take("]")) return { type: "member", object, key: from };
    this.expect(":");
    return { type: "slice", object, from, to: this.#take("]") ? undefined : this.#closedBy("]") };
  }

  /** Braces around an argument hold a predicate, unless what is in them is a map's entries. */
  #arguments(): Node[] {
    return this.#until(")", () => {
      const isMap = this.#peek(1).text === "}" || this.#peek(2).text === ":";
      return !isMap && this.#take("{") ? this.#closedBy("}") : this.expression();
    });
  }

  #entry(): [Node, Node] {
    const { kind, text } = this.#peek();
    const isWord = kind === "name" || kind === "number";
    if (isWord) this.#position++;
    const key: Node = isWord ? { type: "literal", value: text } : this.#primary();
    this.expect(":");
    return [key, this.expression()];
  }

  #closedBy(closing: string): Node {
    const node = this.expression();
    this.expect(closing);
    return node;
  }

  #until<Item>(closing: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.#take(closing)) {
      items.push(item());
      if (this.#peek().text !== closing) this.expect(",");
    }
    return items;
  }

  #name(): string {
    const { kind, text } = this.#peek();
    if (kind !== "name") throw malformed(`expected a name, but found ${text}`);
    this.#position++;
    return text;
  }

  #peek(ahead = 0): Token {
    return this.#tokens[this.#position + ahead] ?? END;
  }

  #take(text: string): boolean {
    const found = this.#peek().text === text;
    if (found) this.#position++;
    return found;
  }
}
