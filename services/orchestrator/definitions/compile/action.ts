import {
  asText,
  type Json,
  type JsonObject,
  pointer,
  type SecretReference,
  secretPlaceholder,
} from "@waybill/protocol";
import { type Expression, type Piece, splitPlaceholders } from "@waybill/runtime";
import type { Call } from "../../engine/graph.ts";
import { withPromptContext } from "./prompts.ts";
import type { Sheet, Site } from "./sheet.ts";

const SECRET = /^secrets\.([A-Za-z_]\w{0,127})$/;

/**
 * `path` is that of the map with `action` and `with`. Secrets are found here, in the workflow's own
 * text and before any data is put in, which is why no data can name one.
 */
export function compileAction(sheet: Sheet, action: string, written: Json, path: string, site: Site): Call {
  const callee = { action };
  sheet.calls.push({ callee, input: written, path });

  const expressions = new Map<string, Expression>();
  const input = sheet.template(written, `${path}/with`, site, (source, at) => {
    const name = SECRET.exec(source)?.[1];
    if (name) return { source, references: [], evaluate: () => secretPlaceholder(name) };
    const expression = sheet.placeholder(source, at, site);
    expressions.set(source, expression);
    return expression;
  });

  const partOf = (piece: Piece, scope: JsonObject): SecretReference["parts"][number] => {
    if (typeof piece === "string") return piece;
    const secret = SECRET.exec(piece.expression)?.[1];
    return secret ? { secret } : asText(expressions.get(piece.expression)?.evaluate(scope) ?? null);
  };
  const texts = textsWithSecrets(written, "");
  const evaluate = (scope: JsonObject): SecretReference[] =>
    texts.map(({ path: at, pieces }) => ({ path: at, parts: pieces.map((piece) => partOf(piece, scope)) }));

  return {
    kind: "action",
    callee,
    input: action.startsWith("llm.") ? withPromptContext(input, written) : input,
    secrets: texts.length > 0 ? { references: input.references, evaluate } : undefined,
  };
}

function textsWithSecrets(value: Json, path: string): { path: string; pieces: Piece[] }[] {
  if (typeof value === "object" && value !== null)
    return Object.entries(value).flatMap(([key, member]) => textsWithSecrets(member, path + pointer(key)));
  const pieces = (typeof value === "string" && splitPlaceholders(value)) || [];
  if (!pieces.some((piece) => typeof piece === "object" && SECRET.test(piece.expression))) return [];
  // As in any template, the newline that ends a YAML block is not part of a lone placeholder.
  return [{ path, pieces: pieces.length === 2 && pieces[1] === "\n" ? pieces.slice(0, 1) : pieces }];
}
