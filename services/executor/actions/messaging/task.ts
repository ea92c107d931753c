import { type Static, Type } from "@sinclair/typebox";
import { excerpt, field, stringifyJson } from "@waybill/protocol";

/** Open to other fields, so that a newer orchestrator can send more. */
export const Task = Type.Object(
  {
    id: Type.String({ minLength: 1, maxLength: 256, description: "The task's id." }),
    executionId: Type.String({ description: "The execution that waits for it." }),
    workflow: Type.String({ description: "The name of that execution's workflow." }),
    purpose: Type.Optional(
      Type.String({
        default: "step",
        description: "`step`, or what was escalated: `failure` or `uncertain`.",
      }),
    ),
    title: Type.String({ description: "The question." }),
    description: field.maybe(Type.String({ description: "More about it." })),
    data: Type.Optional(field.anyJson({ description: "What the person needs to see." })),
    options: field.maybe(Type.Array(Type.String(), { description: "The possible choices." })),
    hasForm: Type.Optional(Type.Boolean({ default: false, description: "Whether an answer needs a form." })),
    assignee: field.maybe(Type.String({ description: "Who may answer." })),
    reminders: Type.Optional(
      Type.Integer({ minimum: 0, default: 0, description: "Above 0, this is a reminder." }),
    ),
  },
  { description: "The task to tell of." },
);
export type Task = Static<typeof Task>;

export const WITHOUT_LINK = "Answer it through Waybill's API or command line.";

/** One line, never empty. */
export function headline({ title, reminders = 0 }: Task): string {
  const line = title.replace(/[\s\p{Cc}]+/gu, " ").trim() || "A task is waiting";
  return reminders > 0 ? `Reminder: ${line}` : line;
}

/** Empty if there is no data. */
export function dataText({ data = null }: Task): string {
  if (data === null) return "";
  return typeof data === "string" ? data : stringifyJson(data, 2);
}

export function footnote({ id, workflow, executionId, assignee }: Task): string {
  return `Task ${id}${assignee ? ` for ${assignee}` : ""}, workflow ${workflow}, execution ${executionId}`;
}

/** At most `length` characters, the ellipsis included. */
export function clip(text: string, length: number): string {
  return text.length <= length ? text : excerpt(text, length - 1);
}
