import { type FieldError, isJsonObject, type Json } from "@waybill/protocol";
import { splitPlaceholders } from "./template.ts";

// What the text of a workflow or a preset means for particular actions, before any data is put in it.

export const PROMPT_NAME = /\{\{\s*([\p{L}\p{N}_.-]+)\s*\}\}/gu;

/** The `{{name}}`s of an `llm.*` input. Only these are filled in, so that braces in data stay text. */
export function promptNames(written: Json): string[] {
  const texts = isJsonObject(written) ? [written.system, written.prompt] : [];
  const names = texts
    .flatMap((text) => (typeof text === "string" && splitPlaceholders(text)) || [])
    .flatMap((piece) => (typeof piece === "string" ? [...piece.matchAll(PROMPT_NAME)] : []));
  return [...new Set(names.map(([, name = ""]) => name))];
}

/** Finds a `sql.query` whose statement would be made from data. */
export function computedSql(action: string, written: Json): FieldError | undefined {
  const query = isJsonObject(written) ? written.query : written;
  if (action.split("@")[0] !== "sql.query" || typeof query !== "string" || !query.includes("${{"))
    return undefined;
  return {
    path: isJsonObject(written) ? "/query" : "",
    message: "has a placeholder, which would let data become SQL",
    hint: "Write the query with a parameter such as $1, and give the value in params.",
  };
}
