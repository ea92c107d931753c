import type { BridgeOptions } from "./transports/bridge.ts";

/** Passes messages between stdio and a server's /mcp. Loads the SDK. */
export async function bridgeMcp(options: BridgeOptions): Promise<void> {
  return (await import("./transports/bridge.ts")).bridge(options);
}
