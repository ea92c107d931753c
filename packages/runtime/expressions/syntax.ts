import type { ASTNode } from "@marcbachmann/cel-js";

/** A variable that an expression reads, with the keys that follow it as far as they are written out. */
export type Reference = readonly [variable: string, ...keys: string[]];

const BINDING_MACROS = new Set(["all", "exists", "exists_one", "map", "filter", "bind"]);

export function childrenOf(node: ASTNode): ASTNode[] {
  if (node.op === "value" || node.op === "id") return [];
  return [node.args].flat(3).filter((part): part is ASTNode => typeof part === "object");
}

/** `a.b['c']` as `["a", "b", "c"]`, or nothing for any other kind of expression. */
export function pathOf(node: ASTNode): Reference | undefined {
  if (node.op === "id") return [node.args];
  if (node.op !== "." && node.op !== ".?" && node.op !== "[]" && node.op !== "[?]") return undefined;
  const [object, member] = node.args;
  const key = typeof member === "string" ? member : member.op === "value" && member.args;
  const parent = typeof key === "string" && pathOf(object);
  return parent ? [...parent, key] : undefined;
}

/** `a.?b` of `a.?b.orValue(c)`. Any other expression is left as it is. */
export function withoutDefault(node: ASTNode): ASTNode {
  if (node.op !== "rcall" || node.args[0] !== "orValue") return node;
  const [, receiver] = node.args;
  return receiver.op === ".?" || receiver.op === "[?]" ? receiver : node;
}

export function referencesOf(node: ASTNode, bound: readonly string[] = []): Reference[] {
  const path = pathOf(node);
  if (path) return bound.includes(path[0]) ? [] : [path];
  if (node.op === "rcall" && BINDING_MACROS.has(node.args[0])) {
    const [, receiver, [variable, ...body]] = node.args;
    const inner = variable?.op === "id" ? [...bound, variable.args] : bound;
    const outside = node.args[0] === "bind" ? body.splice(0, 1) : [receiver];
    return [
      ...outside.flatMap((n) => referencesOf(n, bound)),
      ...body.flatMap((n) => referencesOf(n, inner)),
    ];
  }
  return childrenOf(node).flatMap((child) => referencesOf(child, bound));
}
