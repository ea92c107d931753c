import type { CallToolResult, ToolAnnotations } from "@modelcontextprotocol/sdk/types.js";
import type { Static, TObject } from "@sinclair/typebox";
import type { Problem } from "@waybill/protocol";
import type { Caller, InFlight } from "@waybill/runtime";
import type { McpHost, McpParts } from "./mcp.ts";
import type { Notifier } from "./notifier.ts";
import type { Waits } from "./waits.ts";

/** What every session of one process shares. */
export interface Backend extends McpParts {
  version: string;
  api: ReturnType<McpHost["api"]>;
  tools: Tool[];
  waits: Waits;
  notifier: Notifier;
  calls: InFlight;
  /** Aborts when the process begins to shut down. */
  stopping: AbortSignal;
}

/** One call of a tool. */
export interface Call extends Backend {
  caller: Caller;
  /** The most characters that the result may have. */
  budget: number;
  /** Aborts when the call should stop waiting. What it has started goes on. */
  signal: AbortSignal;
  progress(message: string): void;
}

export interface Tool<Input extends TObject = TObject> {
  name: string;
  title: string;
  description: string;
  input: Input;
  output?: TObject;
  annotations: ToolAnnotations;
  /** The argument in which an agent may name itself. */
  agentArgument?: string;
  /** Its arguments fit `input`. A thrown `Problem` is shown to the agent. */
  run(call: Call, args: Static<Input>): Promise<CallToolResult>;
  /** The text of a refusal. */
  explain(problem: Problem): string;
}

export const READS: ToolAnnotations = { readOnlyHint: true, openWorldHint: false };

/** A step may do anything that an action can, and so may whatever lets steps run. */
export const RUNS_STEPS: ToolAnnotations = {
  readOnlyHint: false,
  destructiveHint: true,
  openWorldHint: true,
};

export function textResult(text: string): CallToolResult {
  return { content: [{ type: "text", text }] };
}
