import {
  actionName,
  actionTrn,
  DEFAULT_TENANT,
  didYouMean,
  type FieldError,
  type Json,
  Problem,
  parseTrn,
  suggest,
} from "@waybill/protocol";
import { type Settings, StartupError } from "@waybill/runtime";
import { pluginNames } from "../plugins/plugins.ts";
import type { Action, Family } from "./action.ts";
import { FAMILIES } from "./built-in.ts";
import { acceptInput } from "./input.ts";
import { loadModules } from "./own/modules.ts";
import { presetOf } from "./own/presets.ts";

/** The actions that an executor can perform: built in, the user's own, and those of plugins. */
export class Catalogue {
  /** Newest version first. */
  readonly #versions = new Map<string, Action[]>();
  readonly #families: ReturnType<Family>[];
  readonly #plugins: string[];

  private constructor(settings: Settings) {
    this.#families = FAMILIES.map((family) => family(settings));
    this.#plugins = pluginNames(settings);
  }

  /** Throws a `StartupError` if one of the user's own actions is wrong. */
  static async load(settings: Settings, extra: Action[] = []): Promise<Catalogue> {
    const catalogue = new Catalogue(settings);
    const written = [...extra, ...(await loadModules(settings.actionModules))];
    for (const action of [...catalogue.#families.flatMap(({ actions }) => actions), ...written])
      catalogue.#add(action);
    // In order, so that a preset can build on an earlier one but never on itself.
    for (const preset of settings.actions) {
      const base = catalogue.named(preset.action);
      if (!base)
        throw new StartupError(
          `The action ${preset.name} is a preset of "${preset.action}", which is not an action. ${catalogue.#advice(preset.action)}`,
        );
      catalogue.#add(presetOf(preset, base));
    }
    for (const plugin of catalogue.#plugins) {
      const taken = catalogue.all().find(({ name }) => name.startsWith(`${plugin}.`));
      if (taken)
        throw new StartupError(
          `The plugin "${plugin}" would share its name with the action ${taken.name}. Rename it.`,
        );
    }
    return catalogue;
  }

  /** By name, and of one name the newest first. */
  all(): Action[] {
    return [...this.#versions].sort(([a], [b]) => (a < b ? -1 : 1)).flatMap(([, versions]) => versions);
  }

  find(target: string): Action | undefined {
    const trn = parseTrn(target);
    const versions = this.#versions.get((trn && actionName(trn)) ?? "");
    const wanted = trn?.version?.replace(/^v/, "");
    return wanted === undefined ? versions?.[0] : versions?.find(({ version }) => String(version) === wanted);
  }

  /** As a workflow names it: `http.get` or `http.get@v1`. */
  named(name: string): Action | undefined {
    return this.find(actionTrn(DEFAULT_TENANT, name));
  }

  /** The plugin that an action of this name would belong to. */
  pluginOf(name: string): string | undefined {
    return this.#plugins.find((plugin) => name.replaceAll("/", ".").startsWith(`${plugin}.`));
  }

  /** Puts a plugin's tools, each named `<plugin>.<tool>`, in place of those that it had. */
  provide(plugin: string, actions: Action[]): void {
    for (const name of this.#versions.keys()) if (name.startsWith(`${plugin}.`)) this.#versions.delete(name);
    for (const action of actions) this.#versions.set(action.name, [action]);
  }

  /** For checking a workflow before it runs: what is wrong with an input, or a hint if there is no such action. */
  signature(name: string): { unknown: string } | { check(input: Json): FieldError[] } {
    const action = this.named(name);
    if (action) return { check: (input) => acceptInput(action, input).errors };
    // A plugin's tools are known only while it runs, and may change.
    return this.pluginOf(name) ? { check: () => [] } : { unknown: this.#advice(name) };
  }

  unknown(target: string): Problem {
    const trn = parseTrn(target);
    const name = trn && actionName(trn);
    const advice = name
      ? (this.#versionsOf(name) ?? didYouMean(name, this.#versions.keys()) ?? "")
      : "An action's TRN looks like trn:openact:{tenant}:action/core/echo.";
    return new Problem("UNKNOWN_ACTION", `There is no action ${target}. ${advice}`.trim());
  }

  /** Lets go of the connections and threads that actions keep. */
  async close(): Promise<void> {
    await Promise.allSettled(this.#families.map((family) => family.close?.()));
  }

  #add(action: Action): void {
    const known = this.#versions.get(action.name) ?? [];
    if (known.some(({ version }) => version === action.version)) {
      throw new StartupError(
        `The action ${action.name}@v${action.version} is defined twice. Give one another name or version.`,
      );
    }
    this.#versions.set(
      action.name,
      [...known, action].sort((a, b) => b.version - a.version),
    );
  }

  #advice(name: string): string {
    const [bare = ""] = name.split("@");
    return this.#versionsOf(bare) ?? suggest(bare, [...this.#versions.keys()]);
  }

  #versionsOf(name: string): string | undefined {
    const versions = this.#versions.get(name)?.map(({ version }) => `v${version}`);
    return versions && `Its versions are ${versions.join(", ")}.`;
  }
}
