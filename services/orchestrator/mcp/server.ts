import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import type { RequestHandlerExtra } from "@modelcontextprotocol/sdk/shared/protocol.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import {
  CallToolRequestSchema,
  type CallToolResult,
  ErrorCode,
  type Tool as ListedTool,
  ListResourcesRequestSchema,
  ListResourceTemplatesRequestSchema,
  ListToolsRequestSchema,
  ReadResourceRequestSchema,
  type ServerNotification,
  type ServerRequest,
  SetLevelRequestSchema,
} from "@modelcontextprotocol/sdk/types.js";
import { AjvJsonSchemaValidator } from "@modelcontextprotocol/sdk/validation/ajv";
import { excerpt, expectShape, type JsonObject, Problem, publishable, suggest } from "@waybill/protocol";
import { tenantOf } from "@waybill/runtime";
import { asAgent, type Identity } from "./identity.ts";
import { instructionsFor } from "./instructions.ts";
import { refusalOf } from "./params.ts";
import { RESOURCES } from "./resources.ts";
import type { Session } from "./sessions/session.ts";
import { type Backend, type Tool, textResult } from "./tool.ts";

const RESOURCE_NOT_FOUND = -32002;

/** Each `Server` would otherwise make its own, and there is one for every HTTP request. */
const jsonSchemaValidator = new AjvJsonSchemaValidator();

export interface Peer {
  /** Asked at each request, so that a call has the rights of the token that it came with. */
  identity(extra: Extra): Identity;
  session: Session;
  /** Aborts when calls should stop waiting, and answer. */
  hurry: AbortSignal;
}

type Extra = RequestHandlerExtra<ServerRequest, ServerNotification>;

/** A server that answers what comes over the transport. */
export async function connectServer(backend: Backend, peer: Peer, transport: Transport): Promise<Server> {
  const server = createServer(backend, peer);
  await server.connect(transport);
  const handle = transport.onmessage;
  transport.onmessage = (message, extra) => {
    const refusal = refusalOf(message);
    if (refusal) transport.send(refusal).catch(server.onerror);
    else handle?.(message, extra);
  };
  return server;
}

/** The SDK's low-level server, since the tools' shapes are the JSON Schemas that REST already has. */
function createServer(backend: Backend, peer: Peer): Server {
  const { tools, version, context } = backend;
  const server = new Server(
    { name: "waybill", title: "Waybill", version },
    {
      capabilities: { tools: {}, resources: {}, logging: {} },
      instructions: instructionsFor(context.settings.mcpTools),
      jsonSchemaValidator,
    },
  );
  server.onerror = (err) => context.log.debug({ err }, "an MCP message was not handled");

  server.setRequestHandler(ListToolsRequestSchema, () => ({ tools: tools.map(listed) }));
  server.setRequestHandler(CallToolRequestSchema, ({ params: { name, arguments: args = {} } }, extra) => {
    const tool = tools.find((known) => known.name === name);
    if (tool) return backend.calls.track(callTool(backend, peer, tool, args as JsonObject, extra));
    const names = tools.map((known) => known.name);
    throw rpcError(ErrorCode.InvalidParams, `There is no tool "${excerpt(name)}". ${suggest(name, names)}`);
  });

  server.setRequestHandler(ListResourceTemplatesRequestSchema, () => ({ resourceTemplates: [] }));
  server.setRequestHandler(ListResourcesRequestSchema, () => ({
    resources: RESOURCES.map(({ text: _, ...described }) => described),
  }));
  server.setRequestHandler(ReadResourceRequestSchema, ({ params: { uri } }) => {
    const resource = RESOURCES.find((known) => known.uri === uri);
    if (resource) return { contents: [{ uri, mimeType: resource.mimeType, text: resource.text() }] };
    const uris = RESOURCES.map((known) => known.uri);
    throw rpcError(RESOURCE_NOT_FOUND, `There is no resource "${excerpt(uri)}". ${suggest(uri, uris)}`);
  });

  server.setRequestHandler(SetLevelRequestSchema, async ({ params }) => {
    await peer.session.setLevel(params.level);
    return {};
  });
  return server;
}

async function callTool(
  backend: Backend,
  peer: Peer,
  tool: Tool,
  args: JsonObject,
  extra: Extra,
): Promise<CallToolResult> {
  const { settings, log } = backend.context;
  const { principal, agent } = peer.identity(extra);
  const about = { tool: tool.name, tenant: tenantOf(principal), principal: principal.name };
  const either = new AbortController();
  const abort = (): void => either.abort();
  // AbortSignal.any would leave a reference on the long-lived signal for every call.
  for (const signal of [extra.signal, peer.hurry]) {
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort, { signal: either.signal });
  }
  try {
    if (backend.calls.size >= settings.maxInFlight)
      throw new Problem("OVERLOADED", `${settings.maxInFlight} calls are in progress (maxInFlight).`);
    const checked = expectShape(tool.input, args, "INVALID_REQUEST");
    const named = tool.agentArgument && (args[tool.agentArgument] as string | undefined);
    const caller = asAgent(principal, named || agent);
    await peer.session.adopt(caller.name);
    log.debug({ ...about, agent: caller.name }, "MCP tool called");
    const call = { caller, budget: settings.mcpMaxResultChars, signal: either.signal };
    return await tool.run({ ...backend, ...call, progress: reporter(extra) }, checked);
  } catch (err) {
    if (!(err instanceof Problem)) log.error({ ...about, err }, "an MCP tool failed");
    const problem =
      err instanceof Problem
        ? err
        : new Problem("INTERNAL", "Something went wrong. The server's log has the cause.");
    return { ...textResult(excerpt(tool.explain(problem), settings.mcpMaxResultChars - 1)), isError: true };
  } finally {
    abort();
  }
}

/** Progress must grow with each report, and loops and branches leave no total to count towards. */
function reporter({ _meta, sendNotification }: Extra): (message: string) => void {
  const progressToken = _meta?.progressToken;
  let reports = 0;
  return (message) => {
    if (progressToken === undefined) return;
    const params = { progressToken, progress: ++reports, message };
    // A client that has gone needs no report.
    sendNotification({ method: "notifications/progress", params }).catch(() => {});
  };
}

function listed({ name, title, description, input, output, annotations }: Tool): ListedTool {
  const schemas = { inputSchema: input, outputSchema: output };
  return publishable({ name, title, description, ...schemas, annotations }) as ListedTool;
}

/** The SDK's `McpError` puts its code in its message, and the client does so again. */
function rpcError(code: number, message: string): Error {
  return Object.assign(new Error(message), { code });
}
