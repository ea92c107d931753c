import type { TaskView } from "@waybill/orchestrator";
import {
  asText,
  isJsonObject,
  type Json,
  type JsonObject,
  parseJson,
  stringifyJson,
} from "@waybill/protocol";

/** Shows a prompt and gives the line that answers it. */
export type Ask = (prompt: string) => Promise<string>;

export function describeTask({ title, description, data, assignee }: TaskView): string {
  const lines = [
    `? ${title}${assignee ? ` (for ${assignee})` : ""}`,
    description,
    data === null ? null : stringifyJson(data, 2),
  ];
  return `\n${lines.filter((line) => line !== null).join("\n")}`;
}

/** The body with which to resolve a task. */
export async function askTask({ options, form, purpose }: TaskView, ask: Ask): Promise<JsonObject> {
  const answer: JsonObject = {};
  if (options) {
    const typed = await ask(`${options.map((option, index) => `${index + 1}) ${option}`).join("  ")}\n> `);
    const named =
      options.find((option) => option === typed) ??
      options.find((option) => option.toLowerCase() === typed.toLowerCase());
    answer.choice = named ?? options[Number(typed) - 1] ?? typed;
  } else if (!form) answer.choice = (await ask("> ")) || null;

  if (purpose !== "step" && answer.choice === "supply")
    answer.data = jsonOrText(await ask("output (JSON) > "));
  if (form) answer.data = await askForm(form, ask);
  return answer;
}

/** Field by field if the form has properties; an empty line leaves a field to its default. */
async function askForm({ properties, required }: JsonObject, ask: Ask): Promise<Json> {
  if (!isJsonObject(properties)) return jsonOrText(await ask("data (JSON) > "));
  const fields: [string, Json][] = [];
  for (const [name, property] of Object.entries(properties)) {
    const {
      type,
      title,
      enum: allowed,
      default: fallback,
    } = isJsonObject(property) ? property : ({} as JsonObject);
    const notes = [
      Array.isArray(allowed) ? allowed.map(asText).join(" | ") : type,
      fallback !== undefined
        ? `default ${asText(fallback)}`
        : Array.isArray(required) && required.includes(name)
          ? undefined
          : "optional",
    ];
    const typed = await ask(`${asText(title ?? name)} (${notes.filter(Boolean).join(", ")}) > `);
    const yesOrNo = type === "boolean" && /^(y|yes|n|no)$/i.test(typed);
    if (typed !== "")
      fields.push([name, yesOrNo ? /^y/i.test(typed) : type === "string" ? typed : jsonOrText(typed)]);
  }
  return Object.fromEntries(fields);
}

export function jsonOrText(typed: string): Json {
  try {
    return parseJson(typed);
  } catch {
    return typed || null;
  }
}
