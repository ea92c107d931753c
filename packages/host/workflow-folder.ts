import { statSync } from "node:fs";
import type { Orchestrator } from "@waybill/orchestrator";
import { DEFAULT_TENANT, Problem } from "@waybill/protocol";
import {
  formatDiagnostic,
  LOCAL_CALLER,
  type Platform,
  type Settings,
  StartupError,
  Sweeper,
} from "@waybill/runtime";
import { isFolder } from "./folders.ts";
import {
  callablesOf,
  candidatesIn,
  oldestFirst,
  readWorkflowFiles,
  type WorkflowFile,
  workflowFilesIn,
} from "./workflow-files.ts";

/** Polled, because change notifications are lost on mounted volumes and by editors that replace a file. */
const POLL_MS = 400;

/** Keeps the default tenant's workflows up with a folder of files. */
export class WorkflowFolder {
  readonly #folder: string;
  readonly #orchestrator: Orchestrator;
  readonly #settings: Settings;
  readonly #platform: Platform;
  readonly #watcher: Sweeper;
  /** By path, the text that was last registered from it. */
  readonly #registered = new Map<string, string>();
  #loaded = "";
  #lastSeen = "";

  constructor(folder: string, orchestrator: Orchestrator, settings: Settings, platform: Platform) {
    this.#folder = folder;
    this.#orchestrator = orchestrator;
    this.#settings = settings;
    this.#platform = platform;
    this.#watcher = new Sweeper(platform, "watching the workflows folder", POLL_MS, () => this.#poll());
  }

  /** Registers every file and goes on watching. A fault in any stops the start before one is registered. Returns the names. */
  async open(): Promise<string[]> {
    if (!isFolder(this.#folder))
      throw new StartupError(`The "workflows" setting names ${this.#folder}, which is not a folder.`);
    this.#loaded = this.#fingerprint();
    const { files, faults } = await this.#examine();
    if (faults.size === 0) await this.#register(files, faults);
    if (faults.size > 0) throw new StartupError([...faults.values()].join("\n"));
    this.#watcher.start();
    return [...new Set(callablesOf(files).flatMap(({ name, compiled }) => (compiled ? name : [])))];
  }

  close(): Promise<void> {
    return this.#watcher.stop();
  }

  /** A change counts once it has stood for a whole poll, so that half a saved file does not become a version. */
  async #poll(): Promise<undefined> {
    const seen = this.#fingerprint();
    const settled = seen === this.#lastSeen;
    this.#lastSeen = seen;
    if (!settled || seen === this.#loaded) return;
    const { files, faults } = await this.#examine();
    await this.#register(files, faults);
    this.#loaded = seen;
    for (const [file, fault] of faults)
      this.#platform.log.error({ file }, `not reloaded, so the last version stays: ${fault}`);
  }

  #fingerprint(): string {
    const stamp = (path: string): unknown[] => {
      const stats = statSync(path, { throwIfNoEntry: false });
      return [path, stats?.ino, stats?.size, stats?.ctimeMs];
    };
    return isFolder(this.#folder) ? JSON.stringify(candidatesIn(this.#folder).map(stamp)) : "";
  }

  async #examine(): Promise<{ files: WorkflowFile[]; faults: Map<string, string> }> {
    const files = await readWorkflowFiles(
      isFolder(this.#folder) ? workflowFilesIn(this.#folder) : [],
      this.#settings,
    );
    const siblings = callablesOf(files);
    const faults = new Map<string, string>();
    for (const file of files.filter(({ path, source }) => this.#registered.get(path) !== source)) {
      const { path, compiled } = file;
      const { errors, warnings } = file.check(
        await this.#orchestrator.workflows.surroundings(DEFAULT_TENANT, compiled, siblings),
      );
      const twin = files.find((other) => other !== file && clash(file, other));
      if (errors.length > 0)
        faults.set(path, errors.map((error) => formatDiagnostic(path, error)).join("\n"));
      else if (twin) {
        faults.set(
          path,
          `${path}: "${compiled?.definition.name}" is also defined in ${twin.path}\n  hint: Rename one, or give each its own version.`,
        );
      } else for (const warning of warnings) this.#platform.log.warn(formatDiagnostic(path, warning));
    }
    return { files, faults };
  }

  async #register(files: WorkflowFile[], faults: Map<string, string>): Promise<void> {
    const siblings = callablesOf(files);
    for (const file of oldestFirst(files)) {
      const { path, source } = file;
      if (faults.has(path) || this.#registered.get(path) === source) continue;
      try {
        await this.#orchestrator.workflows.register(LOCAL_CALLER, file, siblings);
        this.#registered.set(path, source);
      } catch (error) {
        if (!(error instanceof Problem) || error.transient) throw error;
        faults.set(path, `${path}: ${error.message}`);
      }
    }
  }
}

function clash(a: WorkflowFile, b: WorkflowFile): boolean {
  const [one, other] = [a.compiled?.definition, b.compiled?.definition];
  return Boolean(
    one &&
      other &&
      one.name === other.name &&
      (!one.version || !other.version || one.version === other.version),
  );
}
