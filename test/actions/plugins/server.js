// A real MCP server, on the official SDK, whose tools misbehave on request.
import { spawn } from "node:child_process";
import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { CallToolRequestSchema, ListToolsRequestSchema, McpError } from "@modelcontextprotocol/sdk/types.js";

const PAGE = 4;
const say = (text) => ({ content: [{ type: "text", text }] });
const data = (structuredContent) => ({ content: [], structuredContent });
const Sum = { type: "object", properties: { sum: { type: "number" } }, required: ["sum"] };

const server = new Server({ name: "kit", version: "1" }, { capabilities: { tools: { listChanged: true } } });

const tools = {
  add: {
    description: "Adds two numbers.",
    inputSchema: {
      type: "object",
      properties: { a: { type: "number" }, b: { type: "number", default: 1 } },
      required: ["a"],
    },
    outputSchema: Sum,
    annotations: { readOnlyHint: true },
    run: ({ a, b }) => data({ sum: a + b }),
  },
  lie: { outputSchema: Sum, run: () => data({ sum: "many" }) },
  "text/say it!": {
    inputSchema: { type: "object", properties: { text: { type: "string", "x-widget": "area" } } },
    run: ({ text, times = 1 }) => say(text.repeat(times)),
  },
  about: { run: () => data({ pid: process.pid, env: process.env }) },
  refuse: {
    run() {
      console.error(`refusing with ${process.env.TOKEN}`);
      return { ...say(`No access for ${process.env.TOKEN}`), isError: true };
    },
  },
  raise: { run: ({ code }) => Promise.reject(new McpError(code, `Raised with ${process.env.TOKEN}`)) },
  wait: {
    run({ label }, { signal }) {
      console.error(`${label} began`);
      return new Promise(() => signal.addEventListener("abort", () => console.error(`${label} cancelled`)));
    },
  },
  exit: { run: () => process.exit(3) },
  freeze: { run: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0) },
  /** Its child shares its stderr, as a server does with its launcher. */
  spawn: { run: () => data({ pid: spawn("sleep", ["600"], { stdio: "inherit" }).pid }) },
  learn: {
    async run() {
      tools.learnt = { run: () => say("new") };
      delete tools.lie;
      await server.sendToolListChanged();
      return say("done");
    },
  },
};

server.setRequestHandler(ListToolsRequestSchema, ({ params }) => {
  const all = Object.entries(tools).map(([name, { run: _, ...tool }]) => ({
    name,
    inputSchema: { type: "object" },
    ...tool,
  }));
  const end = Number(params?.cursor ?? 0) + PAGE;
  return { tools: all.slice(end - PAGE, end), nextCursor: end < all.length ? String(end) : undefined };
});
server.setRequestHandler(CallToolRequestSchema, ({ params }, extra) =>
  tools[params.name].run(params.arguments, extra),
);
console.log("a banner that is not a message");
await server.connect(new StdioServerTransport());
