import type { CallToolResult } from "@modelcontextprotocol/sdk/types.js";
import { type Static, type TObject, type TProperties, Type } from "@sinclair/typebox";
import {
  type FieldError,
  type JsonObject,
  type Problem,
  type ProblemCode,
  parseJson,
  stringifyJson,
} from "@waybill/protocol";
import { fit, withDigitsAsText } from "../bounds.ts";
import { type Call, type Tool, textResult } from "../tool.ts";

// What Waybill's own tools share: how they are declared, and how they word results and refusals.

const MAX_ERRORS_SHOWN = 25;

const NEXT: Partial<Record<ProblemCode, string>> = {
  INVALID_WORKFLOW:
    'Nothing was stored. Mend it and call again; query {resource: "guide"} explains the format.',
  INVALID_INPUT:
    'Nothing was started. query {resource: "workflows", id: NAME} shows the inputs that it takes.',
  INVALID_REQUEST: "Nothing was changed. Mend the arguments and call again.",
  NOT_FOUND: 'query lists what there is: give "workflows", "executions" or "tasks" as its resource.',
  UNKNOWN_ACTION: 'query {resource: "actions"} lists the actions.',
  NOT_ASSIGNEE: 'Leave the task to its assignee. get_execution with until: "end" waits for what follows.',
  TASK_ENDED: "The first answer is final. get_execution shows what became of the execution.",
  EXECUTION_ENDED: "get_execution shows how it ended.",
  WRONG_STATE: "get_execution shows where it stands.",
  MISSING_SCOPE: "Calling again will not help: whoever gave you the token must change it.",
};

export const agent = Type.Optional(
  Type.String({
    description: "Your name, for histories and for tasks assigned to you. A token has its own.",
  }),
);

export const executionId = Type.String({ description: "The execution's id." });

export function argumentsOf<Properties extends TProperties>(properties: Properties): TObject<Properties> {
  return Type.Object(properties, { additionalProperties: false });
}

export function resultOf(properties: TProperties): TObject {
  return Type.Object({
    ...properties,
    next: Type.Optional(Type.String({ description: "What to call now." })),
    cut: Type.Optional(Type.Array(Type.String(), { description: "What was too long to show in full." })),
  });
}

export function nativeTool<Input extends TObject>(
  tool: Omit<Tool<Input>, "explain" | "agentArgument">,
): Tool {
  return {
    ...tool,
    agentArgument: "agent" in tool.input.properties ? "agent" : undefined,
    run: (call, args) => tool.run(call, args as Static<Input>),
    explain,
  };
}

/** As text and as structured content. `rest` says how to get what had to be cut. */
export function result(
  { budget }: Call,
  { next, ...body }: Record<string, unknown>,
  rest = "",
): CallToolResult {
  const room = budget - stringifyJson({ next, rest }).length;
  const { value, cuts } = fit(parseJson(stringifyJson(body)), room);
  const shown: JsonObject = {
    ...(value as JsonObject),
    ...(cuts.length > 0 && { cut: rest ? [...cuts, rest] : cuts }),
    ...(typeof next === "string" && { next }),
  };
  return { ...textResult(stringifyJson(shown)), structuredContent: withDigitsAsText(shown) as JsonObject };
}

export function faultLine({ line, column, path, message, hint }: FieldError): string {
  const place = line === undefined ? "" : `line ${line}, column ${column}: `;
  return `${place}${`${path} ${message}`.trim().replace(/\.?$/, ".")} ${hint ?? ""}`.trim();
}

export function faultLines({ extras: { errors = [] } }: Problem): string[] {
  const lines = errors.slice(0, MAX_ERRORS_SHOWN).map((error) => `- ${faultLine(error)}`);
  return errors.length > lines.length ? [...lines, `- and ${errors.length - lines.length} more.`] : lines;
}

function explain(problem: Problem): string {
  const faults = faultLines(problem);
  const next = problem.transient && problem.code !== "INTERNAL" ? "Call again shortly." : NEXT[problem.code];
  const summary = faults.length > 0 ? `${problem.toDocument().title}.` : problem.message;
  return [`${problem.code}: ${summary}`, ...faults, ...(next ? [next] : [])].join("\n");
}
