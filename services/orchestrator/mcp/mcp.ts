import type { Readable } from "node:stream";
import { type JsonObject, Problem } from "@waybill/protocol";
import type { ApiRequest, Caller, HttpClient, Prune, Reply } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Runner } from "../executions/runner.ts";
import type { Orchestrator } from "../orchestrator.ts";
import { sessionPruner } from "../store/mcp-sessions.ts";
import type { Hub } from "./hub.ts";

interface Operation {
  operation: string;
  params: Record<string, string>;
  query: JsonObject;
  headers: Record<string, string>;
  body: undefined;
  signal: undefined;
}

/** What the process knows and the orchestrator does not. */
export interface McpHost {
  version: string;
  /** Every operation of the process's REST API, by name. */
  api(): (caller: Caller, request: Operation) => Promise<Reply>;
}

export interface McpParts {
  context: OrchestratorContext;
  orchestrator: Orchestrator;
  runner: Runner;
  http: HttpClient;
}

export interface StdioOptions {
  caller: Caller;
  agent: string | undefined;
  input: Readable;
  write(text: string): Promise<void>;
}

export type HttpEntry = "post" | "listen" | "terminate" | "openSse" | "postSse";

/** The door to the MCP server. All that is behind it, the SDK too, is loaded when the first agent comes. */
export class Mcp {
  readonly prune: Prune;
  readonly #parts: McpParts;
  #host: McpHost | undefined;
  #hub: Promise<Hub> | undefined;
  #closed = false;

  constructor(parts: McpParts) {
    this.#parts = parts;
    this.prune = sessionPruner(parts.context);
  }

  attach(host: McpHost): void {
    this.#host = host;
  }

  async handle(entry: HttpEntry, request: ApiRequest): Promise<Reply> {
    return (await this.#load()).entries[entry](request);
  }

  /** Resolves once the input has ended and all of it has been answered. */
  async serveStdio(options: StdioOptions): Promise<void> {
    return (await this.#load()).serveStdio(options);
  }

  /** Refuses new requests, and answers those that are waiting with things as they stand. */
  async close(graceMs: number): Promise<void> {
    this.#closed = true;
    await (await this.#hub)?.close(graceMs);
  }

  #load(): Promise<Hub> {
    const host = this.#host;
    if (this.#closed) throw new Problem("SHUTTING_DOWN", "The process is stopping. Connect again.");
    if (!host) throw new Problem("NOT_FOUND", "This process does not serve MCP.");
    this.#hub ??= import("./hub.ts").then(({ createHub }) => createHub(this.#parts, host));
    return this.#hub;
  }
}
