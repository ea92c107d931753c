import type { PollRequest } from "@waybill/protocol";
import type { Client } from "../client/client.ts";
import { register } from "../workflows/registration.ts";
import { isWorkflow, type Workflow, type WorkflowSpec } from "../workflows/workflow.ts";

interface Registered {
  workflow: Workflow;
  version: string;
  level: number;
}

/** The functions that a worker has. */
export class Catalogue {
  /** For each name, the highest level first. */
  readonly #byName = new Map<string, Registered[]>();

  /** In the order given, which is how the orchestrator learns which of two new versions is the later. */
  static async register(api: Client, workflows: readonly Workflow[]): Promise<Catalogue> {
    if (!Array.isArray(workflows) || workflows.length === 0 || !workflows.every(isWorkflow))
      throw new TypeError("A worker needs workflows: a list of what defineWorkflow returns.");
    const distinct = [...new Set(workflows)];
    const keys = distinct.map(
      ({ name, config }) => `"${name}"${config.version ? ` at version ${config.version}` : ""}`,
    );
    const repeated = keys.find((key, index) => keys.indexOf(key) !== index);
    if (repeated)
      throw new TypeError(`Two workflows are named ${repeated}. Rename one, or give it a version.`);

    const catalogue = new Catalogue();
    for (const workflow of distinct) {
      const { name, version, level } = await register(api, workflow);
      const all = [...(catalogue.#byName.get(name) ?? []), { workflow, version, level }];
      catalogue.#byName.set(
        name,
        all.sort((a, b) => b.level - a.level),
      );
    }
    return catalogue;
  }

  get offered(): PollRequest["workflows"] {
    return [...this.#byName].map(([name, [latest]]) => ({ name, level: latest?.level ?? 0 }));
  }

  has({ name, config }: WorkflowSpec): boolean {
    return (
      this.#byName.get(name)?.some(({ workflow }) => workflow.config.version === config.version) ?? false
    );
  }

  /** The function of that version, or else the latest, which is told the version. */
  find(name: string, version: string): Workflow | undefined {
    const all = this.#byName.get(name) ?? [];
    return (all.find((each) => each.version === version) ?? all[0])?.workflow;
  }
}
