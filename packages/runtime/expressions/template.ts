import { asText, isJsonObject, type Json, type JsonObject, mapValues, pointer } from "@waybill/protocol";
import { BadExpression, type Expression } from "./expression.ts";

/** A value from a workflow file with its placeholders compiled. What they yield is never looked at again. */
export type Template = (scope: JsonObject) => Json;

/** Compiles one expression, or reports why not and returns a stand-in. `path` is its place in the file. */
export interface ExpressionCompiler {
  compile(source: string, path: string): Expression;
  refuse(error: BadExpression, path: string): void;
}

export type Piece = string | { expression: string };

export function compileTemplate(value: Json, path: string, compiler: ExpressionCompiler): Template {
  if (typeof value === "string") return compileText(value, path, compiler);
  if (Array.isArray(value)) {
    const items = value.map((item, index) => compileTemplate(item, path + pointer(index), compiler));
    return (scope) => items.map((item) => item(scope));
  }
  if (!isJsonObject(value)) return () => value;
  const members = mapValues(value, (item, key) => compileTemplate(item, path + pointer(key), compiler));
  return (scope) => mapValues(members, (member) => member(scope));
}

function compileText(text: string, path: string, compiler: ExpressionCompiler): Template {
  const pieces = splitPlaceholders(text);
  if (!pieces) {
    const hint = "Close it with }}. For the characters themselves, write ${{ '${{' }}.";
    compiler.refuse(new BadExpression("has a ${{ that is never closed", hint), path);
    return () => text;
  }
  const parts = pieces.map((piece) =>
    typeof piece === "string" ? piece : compiler.compile(piece.expression, path),
  );
  const [first, ...rest] = parts;
  // A YAML block scalar ends with a newline, which should not turn a lone placeholder into text.
  if (typeof first === "object" && rest.every((part) => part === "\n")) return first.evaluate;
  return (scope) =>
    parts.map((part) => (typeof part === "string" ? part : asText(part.evaluate(scope)))).join("");
}

/** Literal text and expressions in order, or nothing if a placeholder is left open. */
export function splitPlaceholders(text: string): Piece[] | undefined {
  const pieces: Piece[] = [];
  let position = 0;
  for (let open = text.indexOf("${{"); open !== -1; open = text.indexOf("${{", position)) {
    const close = closingOf(text, open + 3);
    if (close === undefined) return undefined;
    if (open > position) pieces.push(text.slice(position, open));
    pieces.push({ expression: text.slice(open + 3, close).trim() });
    position = close + 2;
  }
  if (position < text.length) pieces.push(text.slice(position));
  return pieces;
}

/** The `}}` that is neither inside a CEL string nor the end of a CEL map. */
function closingOf(text: string, from: number): number | undefined {
  let quote: string | undefined;
  let depth = 0;
  for (let index = from; index < text.length; index++) {
    const character = text[index];
    if (quote) {
      if (character === "\\") index++;
      else if (character === quote) quote = undefined;
    } else if (character === '"' || character === "'") quote = character;
    else if (character === "{") depth++;
    else if (character === "}" && depth > 0) depth--;
    else if (character === "}" && text[index + 1] === "}") return index;
  }
  return undefined;
}
