import { type ASTNode, Environment } from "@marcbachmann/cel-js";
import { describeThrown } from "@waybill/protocol";
import { LOCALS } from "../../compile/sheet.ts";
import type { Cel, Key } from "../cel.ts";
import * as cel from "../cel.ts";
import { Untranslatable } from "../importer.ts";
import { accessOf, parsePath } from "./placeholders.ts";
import { type Access, access, ROOTS, type Scope } from "./scope.ts";

const BINDING_MACROS = new Set(["all", "exists", "exists_one", "map", "filter"]);
const TYPES = new Set([
  "bool",
  "bytes",
  "double",
  "int",
  "list",
  "map",
  "null_type",
  "string",
  "type",
  "uint",
]);
/** Ours, which a macro's variable of the same name would hide. */
const RESERVED = new Set([...ROOTS, ...LOCALS, "execution"]);
const PLACEHOLDER = /\$\{\{(.*?)\}\}/gs;

let parser: Environment | undefined;

/** CEL on OPCODE's variables as CEL on ours. */
export function translateCel(written: string, scope: Scope): Cel {
  const source = withoutPlaceholders(written, scope);
  if (typeof source !== "string") return source;

  const accessTo = (node: ASTNode, bound: string[], keys: Key[] = []): Access | undefined => {
    if (node.op === "id")
      return bound.includes(node.args) || TYPES.has(node.args)
        ? undefined
        : access(node.args, keys, "expression", scope);
    if (node.op === ".") return accessTo(node.args[0], bound, [node.args[1], ...keys]);
    const key = node.op === "[]" && textOf(node.args[1]);
    return node.op === "[]" && typeof key === "string"
      ? accessTo(node.args[0], bound, [key, ...keys])
      : undefined;
  };

  /** Whether `object` has `key`. OPCODE's `steps` holds only those with an output. */
  const has = (object: ASTNode, key: string, bound: string[]): Cel => {
    const { base, keys } = accessTo(object, bound, [key]) ?? { base: print(object, bound), keys: [key] };
    if (keys.length === 0) return cel.binary(cel.loose(base), "!=", cel.NULL);
    return cel.method(
      keys.reduce<Cel>((from, each) => cel.member(from, each, true), base),
      "hasValue",
    );
  };

  const print = (node: ASTNode, bound: string[]): Cel => {
    const found = accessTo(node, bound);
    if (found) return cel.path(found.base, ...found.keys);
    const inner = (child: ASTNode): Cel => print(child, bound);
    switch (node.op) {
      case "value":
        return typeof node.args === "string"
          ? cel.literal(node.args)
          : cel.primary(source.slice(node.start, node.end));
      case "id":
        return cel.variable(RESERVED.has(node.args) ? `${node.args}_` : node.args);
      case ".":
      case ".?":
        return cel.member(inner(node.args[0]), node.args[1], node.op === ".?");
      case "[]":
      case "[?]":
        return cel.member(inner(node.args[0]), inner(node.args[1]), node.op === "[?]");
      case "list":
        return cel.list(node.args.map(inner));
      case "map":
        return cel.map(node.args.map(([key, value]) => [inner(key), inner(value)]));
      case "call": {
        const [name, args] = node.args;
        const [first] = args;
        if (name === "has" && first?.op === ".") return has(first.args[0], first.args[1], bound);
        return cel.call(name, ...args.map(inner));
      }
      case "rcall": {
        const [name, receiver, args] = node.args;
        const [first] = args;
        const within = BINDING_MACROS.has(name) && first?.op === "id" ? [...bound, first.args] : bound;
        return cel.method(inner(receiver), name, ...args.map((arg) => print(arg, within)));
      }
      case "?:":
        return cel.ternary(inner(node.args[0]), inner(node.args[1]), inner(node.args[2]));
      case "!_":
      case "-_":
        return cel.unary(node.op === "!_" ? "!" : "-", inner(node.args));
      default: {
        const [left, right] = node.args;
        const id = node.op === "in" && right.op === "id" && right.args === "steps" && textOf(left);
        return typeof id === "string"
          ? has(right, id, bound)
          : cel.binary(inner(left), node.op, inner(right));
      }
    }
  };
  return print(parse(source), []);
}

/** OPCODE's documents also put a condition, or a path, in a placeholder. */
function withoutPlaceholders(written: string, scope: Scope): string | Cel {
  const [whole, inside = ""] = [...written.matchAll(PLACEHOLDER)][0] ?? [];
  if (whole !== written.trim()) return written;
  if (!parsePath(inside.trim())) return inside;
  const { base, keys } = accessOf(inside.trim(), scope);
  return cel.path(base, ...keys);
}

function textOf(node: ASTNode): string | undefined {
  return node.op === "value" && typeof node.args === "string" ? node.args : undefined;
}

function parse(source: string): ASTNode {
  parser ??= new Environment({ limits: { maxAstNodes: 2000, maxDepth: 64 } });
  try {
    return parser.parse(source).ast;
  } catch (error) {
    const summary = describeThrown(error instanceof Error && "summary" in error ? error.summary : error);
    const hint = /\bloop\./.test(source)
      ? "In CEL, write iter.item and iter.index."
      : "This is CEL, with no ${{ }}, as in steps['fetch'].status_code == 200.";
    throw new Untranslatable(`is not a valid expression: ${summary}`, hint);
  }
}
