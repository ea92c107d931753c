import { excerpt } from "@waybill/protocol";
import { binary, type Cel, call, list, literal, loose, NULL, primary, unary } from "../../cel.ts";
import { Untranslatable } from "../../importer.ts";
import { read, type Scope } from "../references.ts";
import { allOf, failing, isType } from "../values.ts";
import { type Comparison, type Condition, parseCondition } from "./parse.ts";

/** CEL that is true or false. As in OpenSOP, a bad condition loads, and fails the step that reaches it. */
export function conditionOf(written: string | boolean, at: string, scope: Scope): Cel {
  try {
    return strictConditionOf(written, at, scope);
  } catch (error) {
    if (!(error instanceof Untranslatable)) throw error;
    scope.notes.warn(at, `${error.message}. The step will fail`, error.hint);
    return failing(`"${excerpt(String(written))}" ${error.message}`);
  }
}

export function strictConditionOf(written: string | boolean, at: string, scope: Scope): Cel {
  // Outside of `required_if` and the like, a bare name has nothing to read.
  const reference = (text: string): Cel => {
    if (scope.outputs || text.includes(".")) return read(text, at, scope, NULL);
    scope.notes.warn(
      at,
      `reads ${text}, which is always null here`,
      "Quote a string, or write the whole reference.",
    );
    return NULL;
  };

  function value(node: Condition): Cel {
    if (node.kind === "value") return literal(node.value);
    return node.kind === "reference" ? reference(node.text) : test(node);
  }

  function test(node: Condition): Cel {
    switch (node.kind) {
      case "value":
        return literal(node.value !== null && node.value !== false);
      case "reference":
        return unary("!", binary(loose(value(node)), "in", list([NULL, literal(false)])));
      case "not":
        return unary("!", test(node.operand));
      case "compare":
        return compare(node.operator, node.left, node.right);
      default:
        return node.operands.map(test).reduce((all, next) => binary(all, node.kind, next));
    }
  }

  /** Only two numbers, or two strings, are in any order. */
  function compare(operator: Comparison, ...sides: [Condition, Condition]): Cel {
    const [left, right] = sides.map(value) as [Cel, Cel];
    const comparison = binary(loose(left), operator, right);
    if (operator === "==" || operator === "!=") return comparison;
    const unknown = [left, right].filter((_, index) => sides[index]?.kind === "reference");
    const ordered = (["number", "string"] as const)
      .filter((type) =>
        sides.every(
          (side) => side.kind === "reference" || (side.kind === "value" && typeof side.value === type),
        ),
      )
      .map((type) => allOf(unknown.map((side) => (type === "string" ? isType(side, type) : isNumber(side)))));
    if (ordered.length === 0) return literal(false);
    return binary(
      ordered.reduce((any, next) => binary(any, "||", next)),
      "&&",
      binary(loose(left), operator, loose(right)),
    );
  }

  return test(parseCondition(String(written)));
}

function isNumber(value: Cel): Cel {
  return binary(call("type", value), "in", primary("[double, int]"));
}
