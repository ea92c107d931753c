import { Type } from "@sinclair/typebox";
import { field } from "@waybill/protocol";
import type { Route } from "@waybill/runtime";
import type { HttpEntry } from "../mcp/mcp.ts";
import type { Orchestrator } from "../orchestrator.ts";

const agent = Type.Optional(
  Type.String({ description: "A name for the agent, unless its token gives it one. Or the header X-Agent." }),
);
const named = { query: Type.Object({ agent }) };
const message = { body: { schema: field.anyJson({ description: "A JSON-RPC message." }) } };
const streams = { media: ["text/event-stream"], replies: { 200: Type.String() } };

function entry(name: HttpEntry): Pick<Route<Orchestrator>, "handle"> {
  return { handle: ({ mcp }, request) => mcp.handle(name, request) };
}

export const mcpRoutes: Route<Orchestrator>[] = [
  {
    method: "POST",
    path: "/mcp",
    operation: "postMcp",
    ...entry("post"),
    summary: "MCP over Streamable HTTP: send a message",
    ...named,
    ...message,
    ...streams,
    replies: { 200: Type.String(), 202: Type.String() },
  },
  {
    method: "GET",
    path: "/mcp",
    operation: "listenMcp",
    ...entry("listen"),
    summary: "MCP over Streamable HTTP: receive a session's notifications",
    ...named,
    ...streams,
  },
  {
    method: "DELETE",
    path: "/mcp",
    operation: "endMcpSession",
    ...entry("terminate"),
    summary: "MCP over Streamable HTTP: end a session",
    replies: { 200: Type.Object({}) },
  },
  {
    method: "GET",
    path: "/sse",
    operation: "openMcpSse",
    ...entry("openSse"),
    summary: "MCP over SSE: open a session",
    ...named,
    ...streams,
  },
  {
    method: "POST",
    path: "/message",
    operation: "postMcpSse",
    ...entry("postSse"),
    summary: "MCP over SSE: send a message, whose answer comes on the stream",
    query: Type.Object({ sessionId: Type.String() }),
    ...message,
    media: ["text/plain"],
    replies: { 202: Type.String() },
  },
];
