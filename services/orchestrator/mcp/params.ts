import {
  ClientRequestSchema,
  ErrorCode,
  type JSONRPCErrorResponse,
  type JSONRPCMessage,
} from "@modelcontextprotocol/sdk/types.js";
import { excerpt } from "@waybill/protocol";

const MOST_FAULTS = 3;

/** The answer to a request whose `params` do not fit its method. The SDK would call that an internal error. */
export function refusalOf(message: JSONRPCMessage): JSONRPCErrorResponse | undefined {
  if (!("method" in message && "id" in message)) return undefined;
  const schema = ClientRequestSchema.options.find(({ shape }) => shape.method.value === message.method);
  const issues = schema?.safeParse(message).error?.issues ?? [];
  const faults = issues
    .slice(0, MOST_FAULTS)
    .map((issue) => `${excerpt(issue.path.join("."))}: ${issue.message}`);
  if (faults.length === 0) return undefined;
  const error = { code: ErrorCode.InvalidParams, message: `${faults.join("; ")}.` };
  return { jsonrpc: "2.0", id: message.id, error };
}
