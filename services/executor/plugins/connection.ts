import type { Client } from "@modelcontextprotocol/sdk/client/index.js";
import type { CallToolResult, Tool } from "@modelcontextprotocol/sdk/types.js";
import type { JsonObject } from "@waybill/protocol";
import manifest from "../../../package.json" with { type: "json" };
import { type ProcessOptions, ProcessTransport } from "./transport.ts";

type Schemas = typeof import("@modelcontextprotocol/sdk/types.js");

/** The SDK gives every request a timer, of 60 s unless told otherwise. This is the longest that Node has. */
const NO_TIMEOUT = { timeout: 2 ** 31 - 1 };
const MOST_PAGES = 1000;

/** One life of a plugin's process. A request waits until it is answered or the process is gone. */
export class Connection {
  readonly transport: ProcessTransport;
  readonly #client: Client;
  readonly #schemas: Schemas;

  private constructor(transport: ProcessTransport, client: Client, schemas: Schemas) {
    this.transport = transport;
    this.#client = client;
    this.#schemas = schemas;
  }

  /** Loads the SDK. The process starts with `open`. */
  static async prepare(options: ProcessOptions): Promise<Connection> {
    const [{ Client }, schemas] = await Promise.all([
      import("@modelcontextprotocol/sdk/client/index.js"),
      import("@modelcontextprotocol/sdk/types.js"),
    ]);
    const client = new Client({ name: manifest.name, version: manifest.version });
    return new Connection(new ProcessTransport(options), client, schemas);
  }

  open(onToolsChanged: () => void): Promise<void> {
    this.#client.setNotificationHandler(this.#schemas.ToolListChangedNotificationSchema, onToolsChanged);
    return this.#client.connect(this.transport, NO_TIMEOUT);
  }

  /** Not the SDK's `listTools`, which fails on a schema that it cannot compile and forgets all but the last page. */
  async tools(): Promise<Tool[]> {
    if (!this.#client.getServerCapabilities()?.tools) return [];
    const tools: Tool[] = [];
    let cursor: string | undefined;
    for (let pages = 0; pages < MOST_PAGES; pages++) {
      const request = { method: "tools/list", params: { cursor } };
      const page = await this.#client.request(request, this.#schemas.ListToolsResultSchema);
      tools.push(...page.tools);
      cursor = page.nextCursor;
      if (!cursor) return tools;
    }
    throw new Error(`its list of tools has more than ${MOST_PAGES} pages`);
  }

  call(name: string, input: JsonObject, meta: JsonObject, signal: AbortSignal): Promise<CallToolResult> {
    const request = { method: "tools/call", params: { name, arguments: input, _meta: meta } };
    return this.#client.request(request, this.#schemas.CallToolResultSchema, { ...NO_TIMEOUT, signal });
  }

  /** An error shows life as well as a result does. */
  async ping(): Promise<void> {
    await this.#client.ping(NO_TIMEOUT).catch(() => {});
  }
}
