import { setMaxListeners } from "node:events";
import { type ApiRequest, InFlight, type Reply, within } from "@waybill/runtime";
import type { HttpEntry, McpHost, McpParts, StdioOptions } from "./mcp.ts";
import { Notifier } from "./notifier.ts";
import { opcodeTools } from "./opcode/tools.ts";
import type { Backend } from "./tool.ts";
import { nativeTools } from "./tools/index.ts";
import { sseEntries } from "./transports/sse.ts";
import { serveStdio } from "./transports/stdio.ts";
import { streamableEntries } from "./transports/streamable.ts";
import { Waits } from "./waits.ts";

export interface Hub {
  entries: Record<HttpEntry, (request: ApiRequest) => Promise<Reply>>;
  serveStdio(options: StdioOptions): Promise<void>;
  close(graceMs: number): Promise<void>;
}

/** Wires the tools to the three transports. */
export function createHub(parts: McpParts, host: McpHost): Hub {
  const { clock, settings } = parts.context;
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const backend: Backend = {
    ...parts,
    version: host.version,
    api: host.api(),
    tools: [
      ...(settings.mcpTools === "opcode" ? [] : nativeTools),
      ...(settings.mcpTools === "native" ? [] : opcodeTools),
    ],
    waits: new Waits(parts),
    notifier: new Notifier(parts),
    calls: new InFlight(),
    stopping: stopping.signal,
  };
  return {
    entries: { ...streamableEntries(backend), ...sseEntries(backend) },
    serveStdio: (options) => serveStdio(backend, options),
    async close(graceMs) {
      stopping.abort();
      await within(clock, graceMs, backend.calls.idle());
      // The SDK sends an answer a few promises after its handler returns.
      await new Promise<void>((resolve) => clock.soon(resolve));
    },
  };
}
