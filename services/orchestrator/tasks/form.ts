import {
  isJsonObject,
  type Json,
  type JsonObject,
  Problem,
  parseJson,
  pointer,
  stringifyJson,
} from "@waybill/protocol";
import type { TaskView } from "./views.ts";

/** One control of a task's page. `key` is the member of the data that it fills, or null for all of it. */
export interface FormField {
  name: string;
  key: string | null;
  label: string;
  help: string;
  required: boolean;
  /** What a control holds is text for `text`, and JSON for the rest. */
  kind: "text" | "number" | "choice" | "json";
  choices: Json[];
  initial: string;
}

/** A control for each property of the form. Any other data is asked for as JSON. */
export function fieldsOf({ form, purpose }: TaskView): FormField[] {
  if (!isJsonObject(form?.properties)) {
    const label = form ? "Data, as JSON" : "The output to supply, as JSON";
    return form || purpose !== "step"
      ? [{ ...fieldOf("data", form ?? {}), name: "data", key: null, label, kind: "json" }]
      : [];
  }
  const required = Array.isArray(form.required) ? form.required : [];
  return Object.entries(form.properties).map(([key, schema]) => ({
    ...fieldOf(key, isJsonObject(schema) ? schema : {}),
    required: required.includes(key),
  }));
}

function fieldOf(
  key: string,
  { type, title, description, enum: listed, default: initial }: JsonObject,
): FormField {
  const choices = Array.isArray(listed) ? listed : type === "boolean" ? [true, false] : [];
  const plain = type === "string" ? "text" : type === "number" || type === "integer" ? "number" : "json";
  const kind = choices.length > 0 ? "choice" : plain;
  return {
    name: `data.${key}`,
    key,
    kind,
    choices,
    required: false,
    label: typeof title === "string" ? title : key,
    help: typeof description === "string" ? description : "",
    initial: initial === undefined ? "" : kind === "text" ? String(initial) : stringifyJson(initial),
  };
}

/** What a submitted page says, as the body of a request to resolve the task. An empty control says nothing. */
export function resolutionOf(task: TaskView, submitted: URLSearchParams): JsonObject {
  const filled = fieldsOf(task).flatMap(({ name, key, kind }): [string | null, Json][] => {
    const text = submitted.get(name)?.replaceAll("\r\n", "\n");
    if (!text) return [];
    try {
      return [[key, kind === "text" ? text : parseJson(text)]];
    } catch {
      const path = key === null ? "/data" : pointer("data", key);
      throw Problem.ofFields("INVALID_REQUEST", [
        { path, message: `must be ${kind === "number" ? "a number" : "JSON"}` },
      ]);
    }
  });
  const [first] = filled;
  return {
    choice: submitted.get("choice"),
    reason: submitted.get("reason") || null,
    ...(first ? { data: first[0] === null ? first[1] : Object.fromEntries(filled) } : {}),
  };
}

/** A refusal names fields by their paths, and the page by their labels. */
export function inLabels(message: string, task: TaskView): string {
  const labels = new Map(
    fieldsOf(task).map(({ key, label }) => [key === null ? "/data" : pointer("data", key), label]),
  );
  return message.replace(/\/data\S*/g, (path) => labels.get(path) ?? path);
}
