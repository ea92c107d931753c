import type { Cel, Key } from "../../cel.ts";
import * as cel from "../../cel.ts";
import { accessOf, splitTemplate } from "../placeholders.ts";
import { access, ROOTS, RUN_ID, type Scope } from "../scope.ts";
import { FUNCTIONS } from "./functions.ts";
import { type Node, parseExpr } from "./parse.ts";
import { malformed, unsupported } from "./tokens.ts";

const WORDS: Record<string, string> = { and: "&&", or: "||" };
const METHODS = new Set(["matches", "contains", "startsWith", "endsWith"]);
const ITEM = "#";

/** The names that an expression can read, other than the workflow's variables. */
type Names = ReadonlyMap<string, Cel>;

/** expr-lang as CEL. As there, a key or a name that is missing is nil. `data` is where the step's data is. */
export function translateExpr(source: string, data: Cel, scope: Scope): Cel {
  const root = parseExpr(source);
  if (root.type === "placeholder") throw unsupported("a placeholder as the whole expression");
  let variables = 0;
  const newName = (): string => `v${++variables}`;
  const once = (value: Cel, body: (bound: Cel) => Cel): Cel => cel.bind(newName(), value, body);

  const placeholder = (text: string): Cel => {
    const { base, keys } = accessOf(text, scope);
    return cel.path(base, ...keys);
  };

  const string = (text: string): Cel => {
    const pieces = splitTemplate(text).map((piece) =>
      typeof piece === "string" ? cel.literal(piece) : cel.call("text", placeholder(piece.path)),
    );
    return pieces.length === 0 ? cel.literal("") : pieces.reduce((all, next) => cel.binary(all, "+", next));
  };

  /** `keys` are those that follow the node, as far as they are written out. */
  const read = (node: Node, keys: Key[], names: Names): Cel => {
    if (node.type === "member" && node.key.type === "literal" && isPlainKey(node.key.value))
      return read(node.object, [node.key.value, ...keys], names);
    if (node.type !== "name") return cel.pathOr(compute(node, names), keys, cel.NULL);
    const known = names.get(node.text);
    if (known) return cel.pathOr(known, keys, cel.NULL);
    const found = [...ROOTS, "iter"].includes(node.text)
      ? access(node.text, keys, "expression", scope)
      : access("inputs", [node.text, ...keys], "expression", scope);
    return cel.pathOr(found.base, found.keys, cel.NULL);
  };

  const compute = (node: Exclude<Node, { type: "name" }>, names: Names): Cel => {
    const inner = (child: Node): Cel => read(child, [], names);
    switch (node.type) {
      case "literal":
        return typeof node.value === "string" ? string(node.value) : cel.literal(node.value);
      case "placeholder":
        return placeholder(node.text);
      case "item": {
        const item = names.get(ITEM);
        if (!item) throw malformed("# and .field can only be used in a predicate");
        return item;
      }
      case "list":
        return cel.list(node.items.map(inner));
      case "map":
        return cel.map(node.entries.map(([key, value]) => [inner(key), inner(value)]));
      case "member": {
        const [object, key] = [inner(node.object), inner(node.key)];
        if (node.key.type !== "unary") return cel.pathOr(object, [key], cel.NULL);
        return once(object, (items) =>
          cel.pathOr(items, [cel.binary(cel.call("size", items), "+", key)], cel.NULL),
        );
      }
      case "slice": {
        const { from, to } = node;
        return once(inner(node.object), (items) =>
          cel.method(
            items,
            "slice",
            from ? inner(from) : cel.literal(0),
            to ? inner(to) : cel.call("size", items),
          ),
        );
      }
      case "call":
        return call(node.name, node.args, names);
      case "unary":
        return cel.unary(node.operator, inner(node.operand));
      case "binary":
        return operation(inner(node.left), WORDS[node.operator] ?? node.operator, inner(node.right));
      case "ternary":
        return cel.ternary(inner(node.test), inner(node.yes), inner(node.no));
      case "let":
        return once(inner(node.value), (value) => read(node.body, [], new Map(names).set(node.name, value)));
    }
  };

  const operation = (left: Cel, operator: string, right: Cel): Cel => {
    if (operator === "**" || operator === "^" || operator === "..")
      throw unsupported(`the operator ${operator}`);
    if (operator === "??")
      return once(left, (value) => cel.ternary(cel.binary(value, "==", cel.NULL), right, value));
    if (METHODS.has(operator)) return cel.method(cel.loose(left), operator, right);
    // Dividing two integers gives a fraction there, and an integer in CEL.
    if (operator === "/") return cel.binary(cel.binary(left, "*", cel.primary("1.0")), "/", right);
    if (operator === "in") return cel.binary(cel.loose(left), operator, right);
    const mayDifferInType = (operator === "==" || operator === "!=") && !right.dynamic;
    return cel.binary(mayDifferInType ? cel.loose(left) : left, operator, right);
  };

  const call = (name: string, args: Node[], names: Names): Cel => {
    const known = Object.hasOwn(FUNCTIONS, name) && FUNCTIONS[name];
    if (!known) throw unsupported(`${name}()`);
    const [fewest, most, translate] = known;
    if (args.length < fewest || args.length > most)
      throw unsupported(`${name}() with ${args.length} argument${args.length === 1 ? "" : "s"}`);
    const value = (index: number, within = names): Cel => read(args[index] ?? { type: "item" }, [], within);
    return translate({
      count: args.length,
      value,
      once,
      each(macro, shape = (predicate) => predicate) {
        const item = cel.variable(newName());
        const predicate = value(1, new Map(names).set(ITEM, item));
        return cel.method(cel.loose(value(0)), macro, item, shape(predicate, item));
      },
    });
  };

  const agent = access("context", ["agent_id"], "expression", scope).base;
  const given = { data, workflow_id: RUN_ID, step_id: cel.literal(scope.at.step.id), agent_id: agent };
  return read(root, [], new Map(Object.entries(given)));
}

function isPlainKey(value: unknown): value is Key {
  return typeof value === "number" || (typeof value === "string" && !value.includes("${{"));
}
