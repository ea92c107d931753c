import type { Settings } from "@waybill/runtime";
import type { ExecutorContext } from "../context.ts";

export function pluginNames(_settings: Settings): string[] {
  return [];
}

export class Plugins {
  constructor(_context: ExecutorContext) {}

  async start(): Promise<void> {}

  /** Whether the plugin has ever listed its tools. Until it has, a command for one gets 503, not 404. */
  hasListed(_plugin: string): boolean {
    return true;
  }

  async stop(): Promise<void> {}
}
