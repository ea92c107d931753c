import { isJsonObject, type Json, type JsonObject } from "@waybill/protocol";
import { promptNames, type Reference } from "@waybill/runtime";
import type { Computed } from "../../engine/graph.ts";

/**
 * Gives an `llm.*` action what the `{{name}}`s in its prompt read: that much of the execution's context,
 * or else of its inputs.
 */
export function withPromptContext(input: Computed, written: Json): Computed {
  if (!isJsonObject(written)) return input;
  const placeholders = promptNames(written);
  const keys = [...new Set(placeholders.flatMap((name) => [name, name.split(".")[0] ?? name]))];
  const references = keys.flatMap((key): Reference[] => [
    ["context", key],
    ["inputs", key],
  ]);
  const pick = (from: Json | undefined): JsonObject =>
    isJsonObject(from) ? Object.fromEntries(Object.entries(from).filter(([key]) => keys.includes(key))) : {};

  return {
    references: [...input.references, ...references],
    evaluate(scope) {
      const given = input.evaluate(scope) as JsonObject;
      const own = given.context ?? {};
      // A context of the wrong type is the action's to refuse.
      const context = isJsonObject(own) ? { ...pick(scope.inputs), ...pick(scope.context), ...own } : own;
      return { placeholders, ...given, context };
    },
  };
}
