import { gauge, type Settings, StartupError, within } from "@waybill/runtime";
import type { ExecutorContext } from "../context.ts";
import { Plugin } from "./plugin.ts";

/** A plugin that needs longer goes on starting while the executor serves. */
const START_WAIT_MS = 5000;

/** Throws a `StartupError` if two share a name. */
export function pluginNames({ plugins }: Settings): string[] {
  const names = plugins.map(({ name }) => name);
  const twice = names.find((name, index) => names.indexOf(name) !== index);
  if (twice) throw new StartupError(`Two plugins are named "${twice}". Rename one.`);
  return names;
}

/** The MCP servers whose tools are actions. */
export class Plugins {
  readonly #context: ExecutorContext;
  readonly #plugins: Plugin[];

  constructor(context: ExecutorContext) {
    this.#context = context;
    this.#plugins = context.settings.plugins.map((settings) => new Plugin(context, settings));
    gauge(
      context.metrics,
      "waybill_plugins_down",
      "Plugins that are starting or waiting to be restarted.",
      () => this.#plugins.filter(({ isUp }) => !isUp).length,
    );
  }

  async start(): Promise<void> {
    if (this.#plugins.length === 0) return;
    await within(
      this.#context.clock,
      START_WAIT_MS,
      Promise.all(this.#plugins.map((plugin) => plugin.start())),
    );
  }

  /** Whether the plugin has ever listed its tools. Until it has, a command for one gets 503, not 404. */
  hasListed(plugin: string): boolean {
    return this.#plugins.some(({ name, hasListed }) => name === plugin && hasListed);
  }

  async stop(): Promise<void> {
    await Promise.all(this.#plugins.map((plugin) => plugin.stop()));
  }
}
