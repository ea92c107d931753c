import { field } from "@waybill/protocol";
import { count, setting, span } from "./kinds.ts";

const only = "orchestrator";

export const MCP_SETTINGS = {
  mcpTools: setting(field.oneOf(["native", "opcode", "both"]), "native", {
    only,
    description: "The tools that MCP clients see: Waybill's own, the six `opcode.*` tools, or both.",
  }),
  mcpMaxWait: span("5m", { only, description: "The longest that one MCP call waits for an execution." }),
  mcpMaxResultChars: count(
    40_000,
    { only, description: "The most characters in an MCP tool's result; a longer one is cut, and says so." },
    4000,
  ),
  mcpSessionTimeout: span("24h", {
    only,
    description: "How long an MCP session lasts with no request and no open stream.",
  }),
  mcpMaxSessions: count(200, { only, description: "The most MCP sessions of one caller on one transport." }),
};
