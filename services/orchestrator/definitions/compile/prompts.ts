import { isJsonObject, type Json, type JsonObject } from "@waybill/protocol";
import { type Reference, splitPlaceholders } from "@waybill/runtime";
import type { Computed } from "../../engine/graph.ts";

const NAME = /\{\{\s*([\p{L}\p{N}_.-]+)\s*\}\}/gu;

/**
 * Gives an `llm.*` action what the `{{name}}`s in its prompt read: that much of the execution's context,
 * or else of its inputs. The names are listed too, so that braces in data that was put in stay text.
 */
export function withPromptContext(input: Computed, written: Json): Computed {
  if (!isJsonObject(written)) return input;
  const placeholders = [...new Set([written.system, written.prompt].flatMap(namesIn))];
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

function namesIn(text: Json | undefined): string[] {
  const pieces = (typeof text === "string" && splitPlaceholders(text)) || [];
  return pieces.flatMap((piece) =>
    typeof piece === "string" ? [...piece.matchAll(NAME)].map(([, name = ""]) => name) : [],
  );
}
