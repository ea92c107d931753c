import { createHash } from "node:crypto";
import { type Static, Type } from "@sinclair/typebox";
import {
  canonicalJson,
  excerpt,
  expectShape,
  field,
  formatTime,
  type Json,
  type Page,
  Problem,
  stringifyJson,
} from "@waybill/protocol";
import {
  type Caller,
  fromJsonColumn,
  fromTextColumn,
  mapPage,
  readPage,
  requireScope,
  tenantOf,
  toTextColumn,
} from "@waybill/runtime";
import { LRUCache } from "lru-cache";
import type { OrchestratorContext } from "../context.ts";
import {
  insertWorkflow,
  latestWorkflow,
  type VersionRow,
  type WorkflowRow,
  workflowAt,
  workflowListing,
  workflowVersion,
  workflowVersions,
} from "../store/workflows.ts";
import { type Compiled, compileWorkflow } from "./compile.ts";
import { readWorkflow, type WorkflowFile } from "./read.ts";
import type { WorkflowDefinition } from "./schema.ts";

const summaryFields = {
  name: Type.String(),
  version: Type.String(),
  description: field.nullable(Type.String()),
  inputs: field.nullable(field.anyObject()),
  createdAt: field.time(),
};

export const WorkflowSummary = Type.Object(summaryFields, { title: "WorkflowSummary" });
export type WorkflowSummary = Static<typeof WorkflowSummary>;

export const WorkflowView = Type.Object(
  {
    ...summaryFields,
    versions: Type.Array(Type.String(), { description: "Newest first." }),
    definition: field.anyObject(),
    source: Type.String({ description: "The file as it was registered." }),
  },
  { title: "RegisteredWorkflow" },
);
export type WorkflowView = Static<typeof WorkflowView>;

export const Registration = Type.Object(
  { name: Type.String(), version: Type.String(), warnings: Type.Optional(Type.Array(field.anyObject())) },
  { title: "Registration" },
);
export type Registration = Static<typeof Registration> & { created: boolean };

export const WorkflowsQuery = Type.Object(field.pageFields, { additionalProperties: false });
export const WorkflowQuery = Type.Object(
  { version: Type.Optional(Type.String()) },
  { additionalProperties: false },
);

/** Names one stored definition for good. `revision` counts the registrations of a name, from 1. */
export interface WorkflowRef {
  tenant: string;
  name: string;
  revision: number;
}

/** Registered workflows. A stored version never changes, so an execution keeps the one it began with. */
export class Workflows {
  readonly #context: OrchestratorContext;
  readonly #compiled = new LRUCache<string, Compiled>({ max: 500 });

  constructor(context: OrchestratorContext) {
    this.#context = context;
  }

  async register(caller: Caller, source: Uint8Array | string): Promise<Registration> {
    requireScope(caller, "workflows:write");
    const { file, errors, warnings } = readWorkflow(source, this.#context.settings);
    if (!file) {
      const lines = errors
        .slice(0, 3)
        .map(({ line, path, message }) => `line ${line}: ${`${path} ${message}`.trim()}`);
      throw new Problem("INVALID_WORKFLOW", `${lines.join("; ")}${errors.length > 3 ? "; …" : "."}`, {
        errors,
      });
    }
    const registration = await this.#store(tenantOf(caller), file);
    return warnings.length > 0 ? { ...registration, warnings } : registration;
  }

  async list(caller: Caller, query: Json): Promise<Page<WorkflowSummary>> {
    requireScope(caller, "workflows:read");
    const page = expectShape(WorkflowsQuery, query, "INVALID_REQUEST");
    const rows = await readPage<WorkflowRow>(
      this.#context.db,
      workflowListing,
      { tenant: tenantOf(caller) },
      page,
    );
    return mapPage(rows, summaryOf);
  }

  async get(caller: Caller, name: string, query: Json): Promise<WorkflowView> {
    requireScope(caller, "workflows:read");
    const { version } = expectShape(WorkflowQuery, query, "INVALID_REQUEST");
    const row = await this.#row(await this.resolve(tenantOf(caller), name, version));
    const versions = await this.#context.db.read(workflowVersions(row));
    return {
      ...summaryOf(row),
      versions: versions.map((known) => known.version),
      definition: fromJsonColumn(row.definition),
      source: fromTextColumn(row.source),
    };
  }

  /** With no version, the one registered last. */
  async resolve(tenant: string, name: string, version: string | undefined): Promise<VersionRow> {
    const key = { tenant, name: toTextColumn(name) };
    const query =
      version === undefined
        ? latestWorkflow(key)
        : workflowVersion({ ...key, version: toTextColumn(version) });
    const [row] = await this.#context.db.read(query);
    if (row) return row;
    const which = version === undefined ? "" : ` with the version "${excerpt(version)}"`;
    throw new Problem(
      "NOT_FOUND",
      `There is no workflow "${excerpt(name)}"${which} in the tenant "${tenant}".`,
    );
  }

  async compiled(ref: WorkflowRef): Promise<Compiled> {
    const key = `${ref.tenant}/${ref.name}/${ref.revision}`;
    const known = this.#compiled.get(key);
    if (known) return known;
    const { definition } = await this.#row(ref);
    // Others may have asked while the row was read, and compiling a large workflow is not cheap.
    const compiled =
      this.#compiled.get(key) ?? compileWorkflow(fromJsonColumn<WorkflowDefinition>(definition));
    this.#compiled.set(key, compiled);
    return compiled;
  }

  async #row({ tenant, name, revision }: WorkflowRef): Promise<WorkflowRow> {
    const [row] = await this.#context.db.read(workflowAt({ tenant, name, revision }));
    if (!row) throw new Error(`Revision ${revision} of the workflow "${name}" is missing from the store`);
    return row;
  }

  async #store(tenant: string, { source, definition }: WorkflowFile): Promise<Registration> {
    const { db, clock, log } = this.#context;
    const { name, version: asked } = definition;
    const { version: _, $schema: __, ...content } = definition;
    const digest = createHash("sha256").update(canonicalJson(content)).digest("hex");
    for (;;) {
      const known = await db.read(workflowVersions({ tenant, name }));
      const same = asked === undefined ? known[0] : known.find(({ version }) => version === asked);
      if (same?.digest === digest) return { name, version: same.version, created: false };
      if (same && asked !== undefined) {
        const detail = `Version ${asked} of "${name}" is registered with other content. Give this one a new version, or none.`;
        throw new Problem("VERSION_CONFLICT", detail);
      }
      const version = asked ?? nextVersion(known);
      const revision = (known[0]?.revision ?? 0) + 1;
      const stored = {
        definition: stringifyJson(definition),
        source: toTextColumn(source),
        createdAt: clock.now(),
      };
      if (
        await db.commit({ guard: insertWorkflow({ tenant, name, revision, version, digest, ...stored }) })
      ) {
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

function summaryOf({ name, version, definition, createdAt }: WorkflowRow): WorkflowSummary {
  const { description = null, inputs = null } = fromJsonColumn<WorkflowDefinition>(definition);
  return { name, version, description, inputs, createdAt: formatTime(createdAt) };
}
