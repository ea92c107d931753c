import { Type } from "@sinclair/typebox";
import {
  asText,
  excerpt,
  field,
  isJsonObject,
  type Json,
  Problem,
  pointerParts,
  suggest,
} from "@waybill/protocol";
import { fits } from "../bounds.ts";
import { type Call, READS } from "../tool.ts";
import { argumentsOf, nativeTool, result, resultOf } from "./native.ts";

/** For the fields around the text. */
const MARGIN = 500;

const RECORDS = {
  async execution({ orchestrator, caller }: Call, id: string): Promise<unknown> {
    const { steps, ...execution } = await orchestrator.executions.get(caller, id);
    return { ...execution, steps: Object.fromEntries(steps.map((step) => [step.id, step])) };
  },
  task: ({ orchestrator, caller }: Call, id: string): Promise<unknown> => orchestrator.tasks.get(caller, id),
  workflow({ orchestrator, caller }: Call, id: string): Promise<unknown> {
    const [name = "", version] = id.split(/@(.*)/);
    return orchestrator.workflows.get(caller, name, version ? { version } : {});
  },
};

export const readValue = nativeTool({
  name: "read_value",
  title: "Read part of a record in full",
  description:
    "Reads what other results cut or leave out, a piece at a time: an execution's /input, /output, /context or " +
    "/steps/ID/output, a task's /data, a workflow's /source.",
  input: argumentsOf({
    of: field.oneOf(["execution", "task", "workflow"]),
    id: Type.String({ description: "For a workflow, NAME or NAME@VERSION." }),
    path: Type.Optional(
      Type.String({
        pattern: "^(/|$)",
        description: "A JSON Pointer, such as /steps/fetch/output/body/0. Left out, all of it.",
        hint: "Begin it with a slash.",
      }),
    ),
    offset: Type.Optional(Type.Integer({ minimum: 0, description: "The nextOffset of the piece before." })),
  }),
  output: resultOf({
    text: Type.String({ description: "A string as it is; any other value as JSON." }),
    length: Type.Integer({ description: "Of the whole text." }),
    nextOffset: field.nullable(Type.Integer()),
  }),
  annotations: READS,

  async run(call, { of, id, path = "", offset = 0 }) {
    const whole = asText(at((await RECORDS[of](call, id)) as Json, path));
    const room = call.budget - MARGIN;
    let text = whole.slice(offset, offset + room);
    // Escapes make it longer as JSON.
    while (!fits(text, room)) text = text.slice(0, Math.floor(text.length * 0.8));
    if (offset + text.length < whole.length) text = text.replace(/[\ud800-\udbff]$/, "");
    const nextOffset = offset + text.length < whole.length ? offset + text.length : null;
    const next = nextOffset === null ? undefined : `There is more: call again with offset: ${nextOffset}.`;
    return result(call, { text, length: whole.length, nextOffset, next });
  },
});

function at(record: Json, path: string): Json {
  let value = record;
  for (const key of pointerParts(path)) {
    const members = Array.isArray(value) || isJsonObject(value) ? value : {};
    const keys = Object.keys(members);
    if (!keys.includes(key)) {
      const hint = keys.length > 0 ? suggest(key, keys.slice(0, 1000)) : "End the path before it.";
      throw Problem.ofFields("INVALID_REQUEST", [
        { path: "/path", message: `leads nowhere at "${excerpt(key)}"`, hint },
      ]);
    }
    value = (members as Record<string, Json>)[key] ?? null;
  }
  return value;
}
