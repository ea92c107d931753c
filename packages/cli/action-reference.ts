import type { ActionDescription } from "@waybill/executor";
import { asText, isJsonObject, type Json, type JsonObject, stringifyJson } from "@waybill/protocol";

/** An action's declaration as Markdown, for the terminal and for the docs. */
export function actionPage({
  name,
  description,
  idempotent,
  disabledBecause,
  inputSchema,
  outputSchema,
}: ActionDescription): string {
  const notes = [description, idempotent ? "Idempotent." : "Not idempotent.", disabledBecause]
    .filter(Boolean)
    .join(" ");
  const rows = fieldsOf(inputSchema, "");
  const input =
    rows.length > 0
      ? ["| Input | Type | Meaning |", "|---|---|---|", ...rows].join("\n")
      : `Input: ${typeOf(inputSchema)}.`;
  const results = Object.keys(propertiesOf(outputSchema));
  const result =
    results.length > 0
      ? `\`{${results.join(", ")}}\``
      : "not" in outputSchema
        ? "none"
        : typeOf(outputSchema);
  return [`## ${name}`, notes, input, `Result: ${result}.`].join("\n\n");
}

function propertiesOf({ properties }: JsonObject): JsonObject {
  return isJsonObject(properties) ? properties : {};
}

function fieldsOf(schema: JsonObject, prefix: string): string[] {
  const required = Array.isArray(schema.required) ? schema.required : [];
  return Object.entries(propertiesOf(schema)).flatMap(([key, value]) => {
    const property = isJsonObject(value) ? value : {};
    const fallback = property.default === undefined ? "" : `Default \`${asText(property.default)}\`.`;
    const meaning = [required.includes(key) && "Required.", property.description, fallback]
      .filter(Boolean)
      .join(" ");
    const row = `| \`${prefix}${key}\` | ${typeOf(property)} | ${meaning.replaceAll("|", "\\|").replaceAll("\n", " ")} |`;
    // A large nested object, such as a whole request, is described where it stands alone.
    return [
      row,
      ...(Object.keys(propertiesOf(property)).length <= 8 ? fieldsOf(property, `${prefix}${key}.`) : []),
    ];
  });
}

function typeOf({ type, enum: allowed, const: only }: JsonObject): string {
  if (only !== undefined) return `\`${stringifyJson(only)}\``;
  if (!Array.isArray(allowed))
    return type === undefined ? "any JSON" : ([type] as Json[]).flat().join(" or ");
  const distinct = allowed
    .map(asText)
    .filter(
      (word, index, all) => all.findIndex((other) => other.toLowerCase() === word.toLowerCase()) === index,
    );
  return distinct.map((word) => `\`${word}\``).join(", ");
}
