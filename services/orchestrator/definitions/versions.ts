import { createHash } from "node:crypto";
import { canonicalJson, excerpt, type Json, Problem, stringifyJson } from "@waybill/protocol";
import { fromJsonColumn, type Query, sharedRead, toTextColumn } from "@waybill/runtime";
import { LRUCache } from "lru-cache";
import type { OrchestratorContext } from "../context.ts";
import {
  insertReplacement,
  insertWorkflow,
  latestWorkflow,
  redescribeWorkflow,
  retireVersion,
  type VersionRow,
  type WorkflowRow,
  workflowAt,
  workflowVersion,
  workflowVersions,
} from "../store/workflows.ts";
import { type Compiled, compileWorkflow } from "./compile/workflow.ts";
import type { WorkflowDefinition } from "./schema/workflow.ts";

/** Names one stored definition for good. The highest `revision` of a name is its default. */
export interface WorkflowRef {
  tenant: string;
  workflow: string;
  revision: number;
}

/** Marks the stored name of a version that was replaced. No file can use it. */
export const RETIRED = "~";

/** The stored versions of workflows. One never changes, so an execution keeps the one that it began with. */
export class Versions {
  readonly #context: OrchestratorContext;
  readonly #compiled = new LRUCache<string, Compiled>({ max: 500 });
  readonly #latest: (tenantAndName: string) => Promise<VersionRow[]>;

  constructor(context: OrchestratorContext) {
    this.#context = context;
    this.#latest = sharedRead(context.clock, (key) => {
      const [tenant, name]: [string, string] = JSON.parse(key);
      return context.db.read(latestWorkflow({ tenant, name }));
    });
  }

  /** With no version, the default one. */
  async find(tenant: string, name: string, version: string | undefined): Promise<VersionRow | undefined> {
    const key = { tenant, name: toTextColumn(name) };
    const rows =
      version === undefined
        ? await this.#latest(JSON.stringify([key.tenant, key.name]))
        : await this.#context.db.read(workflowVersion({ version: toTextColumn(version), ...key }));
    return rows[0];
  }

  async resolve(tenant: string, name: string, version: string | undefined): Promise<VersionRow> {
    const row = await this.find(tenant, name, version);
    if (row) return row;
    const which = version === undefined ? "" : ` with the version "${excerpt(version)}"`;
    throw new Problem(
      "NOT_FOUND",
      `There is no workflow "${excerpt(name)}"${which} in the tenant "${tenant}".`,
    );
  }

  async compiled(ref: WorkflowRef): Promise<Compiled> {
    const key = `${ref.tenant}/${ref.workflow}/${ref.revision}`;
    const known = this.#compiled.get(key);
    if (known) return known;
    const { definition } = await this.row(ref);
    // Others may have asked while the row was read, and compiling a large workflow is not cheap.
    const compiled =
      this.#compiled.get(key) ?? compileWorkflow(fromJsonColumn<WorkflowDefinition>(definition));
    this.#compiled.set(key, compiled);
    return compiled;
  }

  async row({ tenant, workflow: name, revision }: WorkflowRef): Promise<WorkflowRow> {
    const [row] = await this.#context.db.read(workflowAt({ tenant, name, revision }));
    if (!row) throw new Error(`Revision ${revision} of the workflow "${name}" is missing from the store`);
    return row;
  }

  /** Stores a definition unless it is there already. `alongside` gives what must commit with a new version. */
  async add(
    tenant: string,
    definition: WorkflowDefinition,
    source: string,
    alongside: (ref: WorkflowRef, isDefault: boolean) => Query[],
    format: string | null = null,
  ): Promise<{ name: string; version: string; created: boolean }> {
    const { db, clock, log } = this.#context;
    const { version: written, $schema: _, ...content } = definition;
    const [name, asked] = [definition.name, written?.toString()];
    // What only describes a function changes nothing in an execution, so it may change within a version.
    const { description: _description, inputs: _inputs, ...behaviour } = content;
    const essence = definition.code ? { ...behaviour, versioned: asked !== undefined } : content;
    const replaces = definition.versioning?.onConflict === "replace";
    const digest = createHash("sha256")
      .update(canonicalJson(essence as unknown as Json))
      .update(replaces ? source : "")
      .digest("hex");
    for (;;) {
      const known = await db.read(workflowVersions({ tenant, name }));
      const same = asked === undefined ? known[0] : known.find(({ version }) => version === asked);
      if (same?.digest === digest) {
        const described = { tenant, name, revision: same.revision, definition: stringifyJson(definition) };
        if (definition.code) await db.commit({ guard: redescribeWorkflow(described) });
        return { name, version: same.version, created: false };
      }
      const replaced = asked === undefined ? undefined : same;
      if (replaced && !replaces) {
        const detail = `Version ${asked} of "${name}" is registered with other content. Give this one a new version, or none.`;
        throw new Problem("VERSION_CONFLICT", detail);
      }
      const version = asked ?? nextVersion(known);
      const isDefault = definition.versioning?.default !== "highest" || !isBelow(version, known[0]?.version);
      const revision = isDefault ? (known[0]?.revision ?? 0) + 1 : (known.at(-1)?.revision ?? 0) - 1;
      const row = {
        tenant,
        name,
        revision,
        version,
        digest,
        format,
        definition: stringifyJson(definition),
        source: toTextColumn(source),
        createdAt: clock.now(),
      };
      const queries = alongside({ tenant, workflow: name, revision }, isDefault);
      const retired = `${version}${RETIRED}${replaced?.revision}`;
      const write = replaced
        ? { guard: retireVersion({ ...replaced, retired }), queries: [insertReplacement(row), ...queries] }
        : { guard: insertWorkflow(row), queries };
      if (await db.commit(write)) {
        log.info({ tenant, workflow: name, version }, "workflow registered");
        return { name, version, created: true };
      }
    }
  }
}

/** One more than the highest whole number that any version starts with, so 1.4 is followed by 2. */
function nextVersion(known: VersionRow[]): string {
  const majors = known.map(({ version }) => BigInt(/^v?(\d+)/.exec(version)?.[1] ?? 0));
  return String((majors.sort((a, b) => Number(b - a))[0] ?? 0n) + 1n);
}

/** Numbers count as numbers, so 1.9 is below 1.10. */
function isBelow(version: string, other: string | undefined): boolean {
  return other !== undefined && version.localeCompare(other, "en", { numeric: true }) < 0;
}
