import type { CallToolResult, Tool } from "@modelcontextprotocol/sdk/types.js";
import { excerpt, FailureError, field, isJsonObject, type Json, type JsonObject } from "@waybill/protocol";
import type { Action, ActionContext } from "../actions/action.ts";
import { type UserSchemas, userSchemas } from "../actions/own/schemas.ts";

/** What the actions of a plugin need from it. */
export interface ToolHost {
  name: string;
  /** Its answer has no secret in it. */
  call(tool: string, input: JsonObject, context: ActionContext): Promise<CallToolResult>;
  warn(tool: string, message: string): void;
}

/** The result of a tool that declares no output schema. */
const CONTENT: JsonObject = {
  type: "object",
  properties: {
    text: { type: "string", description: "The text blocks, joined by line breaks." },
    content: { type: "array", description: "Every block, as MCP gives it." },
    structuredContent: { type: "object", description: "If the tool gave any." },
  },
  required: ["text", "content"],
};

/** Of two tools that would share a name, the one that needs no change keeps it, else the first. */
export function actionsOf(host: ToolHost, tools: Tool[]): Action[] {
  const actions = new Map<string, Action>();
  const isChanged = ({ name }: Tool): number => Number(nameOf(name) !== name);
  for (const tool of tools.toSorted((a, b) => isChanged(a) - isChanged(b))) {
    const name = `${host.name}.${nameOf(tool.name)}`;
    if (actions.has(name)) host.warn(tool.name, `a tool is left out, because another is already ${name}`);
    else actions.set(name, actionOf(host, tool, name));
  }
  return [...actions.values()];
}

/** As a workflow and a TRN can spell it. */
function nameOf(tool: string): string {
  return tool
    .slice(0, 256)
    .split(/[./]/)
    .map((part) => part.replace(/[^\w-]/g, "_") || "_")
    .join(".");
}

function actionOf(host: ToolHost, tool: Tool, name: string): Action {
  const { annotations = {}, inputSchema, outputSchema = CONTENT } = tool;
  // A schema that cannot be compiled is still shown, and the plugin itself is left to enforce it.
  const compiled = (key: string, compile: () => UserSchemas): UserSchemas | undefined => {
    try {
      return compile();
    } catch {
      host.warn(tool.name, `a tool's ${key} schema cannot be compiled, so Waybill does not check it`);
      return undefined;
    }
  };
  const inputs =
    compiled("input", () => userSchemas(name, inputSchema as JsonObject, undefined)) ??
    userSchemas(name, { type: "object" }, undefined);
  const outputs =
    tool.outputSchema && compiled("output", () => userSchemas(name, undefined, outputSchema as JsonObject));

  return {
    name,
    version: 1,
    description: tool.description ?? tool.title ?? `A tool of the plugin ${host.name}.`,
    input: field.anyJson(inputSchema),
    output: field.anyJson(outputSchema),
    accept: inputs.accept,
    idempotent: annotations.readOnlyHint === true || annotations.idempotentHint === true,
    async run(input: Json, context) {
      const answer = await host.call(tool.name, isJsonObject(input) ? input : {}, context);
      const content = answer.content as Json[];
      const structuredContent = answer.structuredContent as JsonObject | undefined;
      const text = answer.content.flatMap((block) => (block.type === "text" ? [block.text] : [])).join("\n");
      const whole = { content, ...(structuredContent && { structuredContent }) };
      if (answer.isError) {
        const message = `${name} failed: ${excerpt(text, 2000) || "it gave no reason"}`;
        throw new FailureError({ code: "TOOL_FAILED", message, retryable: false, details: whole });
      }
      if (!tool.outputSchema) return { text, ...whole };
      return outputs ? outputs.checked(structuredContent ?? null) : (structuredContent ?? null);
    },
  };
}
