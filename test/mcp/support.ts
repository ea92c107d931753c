import { join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { SSEClientTransport } from "@modelcontextprotocol/sdk/client/sse.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { LoggingMessageNotificationSchema } from "@modelcontextprotocol/sdk/types.js";
import { BOTH_SERVICES, closeStores, openStores } from "@waybill/host";
import { defaultSettings, silentLogger, systemPlatform, Tokens } from "@waybill/runtime";
import { expect, onTestFinished } from "vitest";
import { eventually, ROOT, scratchFolder } from "../support/index.ts";

export const ADMIN = "an-administrator-token-for-tests";

export const REVIEW = `
name: review
inputs:
  type: object
  properties: { amount: { type: number, default: 5 }, who: { type: string } }
steps:
  - id: load
    action: core.echo
    with: { amount: "\${{ inputs.amount }}" }
  - id: ask
    task:
      title: Pay \${{ inputs.amount }}?
      options: [approve, reject]
outputs:
  choice: \${{ steps.ask.output.choice }}
  by: \${{ steps.ask.output.decidedBy }}
`;

export function assignedTo(assignee) {
  return {
    name: "aimed",
    steps: [{ id: "ask", task: { title: "Well?", options: ["yes", "no"], assignee } }],
  };
}

function requestInit({ token, agent, tenant } = {}) {
  const headers = { authorization: token && `Bearer ${token}`, "x-agent": agent, "x-tenant": tenant };
  return { headers: Object.fromEntries(Object.entries(headers).filter(([, value]) => value)) };
}

export function overHttp(url, who, options) {
  return new StreamableHTTPClientTransport(new URL("/mcp", url), {
    requestInit: requestInit(who),
    ...options,
  });
}

export function overSse(url, who) {
  return new SSEClientTransport(new URL("/sse", url), { requestInit: requestInit(who) });
}

export function overStdio(args, env) {
  const program = [join(ROOT, "bin", "waybill.js"), "mcp", ...args];
  return new StdioClientTransport({
    command: process.execPath,
    args: program,
    env,
    cwd: scratchFolder(),
    stderr: "ignore",
  });
}

/** The official client, which checks each result against its tool's output schema. */
export async function connect(transport) {
  const client = new Client({ name: "test", version: "1" });
  const [notices, errors] = [[], []];
  client.setNotificationHandler(LoggingMessageNotificationSchema, ({ params }) => {
    notices.push({ level: params.level, ...params.data });
  });
  client.onerror = (error) => errors.push(error);
  onTestFinished(() => client.close());
  await client.connect(transport);
  const { tools } = await client.listTools();
  const raw = (name, args, options) => client.callTool({ name, arguments: args }, undefined, options);
  return {
    client,
    transport,
    tools,
    notices,
    errors,
    raw,
    async text(name, args, options) {
      const { content, isError } = await raw(name, args, options);
      expect(isError, content[0].text).toBeFalsy();
      return content[0].text;
    },
    async call(name, args, options) {
      return JSON.parse(await this.text(name, args, options));
    },
    async refusal(name, args) {
      const { content, isError } = await raw(name, args);
      expect(isError, content[0].text).toBe(true);
      return content[0].text;
    },
    notice: (wanted) =>
      eventually(() => {
        expect(notices).toContainEqual(expect.objectContaining(wanted));
      }),
  };
}

export async function withTokens(storage, work) {
  const platform = systemPlatform(silentLogger());
  const stores = await openStores(
    BOTH_SERVICES,
    "tool",
    { ...defaultSettings(), ...storage.settings },
    platform,
  );
  return work(new Tokens(Object.values(stores), platform)).finally(() => closeStores(stores));
}

export const HEADERS = { accept: "application/json, text/event-stream", "content-type": "application/json" };

export const INITIALIZE = {
  jsonrpc: "2.0",
  id: 0,
  method: "initialize",
  params: { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: { name: "test", version: "1" } },
};

export function toolCall(id, name, args) {
  return { jsonrpc: "2.0", id, method: "tools/call", params: { name, arguments: args } };
}

export function isPng(base64) {
  return Buffer.from(base64, "base64").subarray(1, 4).toString() === "PNG";
}
