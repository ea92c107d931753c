import { type Static, Type } from "@sinclair/typebox";
import { expectShape, field, formatTime, type Json, type Page, Problem } from "@waybill/protocol";
import {
  type Caller,
  fromJsonColumn,
  fromTextColumn,
  mapPage,
  type Query,
  readPage,
  requireScope,
  tenantOf,
} from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { type WorkflowRow, workflowListing, workflowNames, workflowVersions } from "../store/workflows.ts";
import type { Surroundings } from "./checks/findings.ts";
import { type Compiled, withSteps } from "./compile/workflow.ts";
import { formatOf } from "./importers/index.ts";
import { examine, type ParsedWorkflow, parseWorkflow } from "./read.ts";
import type { WorkflowDefinition } from "./schema/workflow.ts";
import { registeredValue } from "./source.ts";
import { type ActionSignatures, type Callable, surroundingsOf } from "./surroundings.ts";
import { RETIRED, type Versions, type WorkflowRef } from "./versions.ts";

const summaryFields = {
  name: Type.String(),
  version: Type.String(),
  kind: field.oneOf(["file", "code"]),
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
    source: Type.String({ description: "The file as it was registered. Empty for a code workflow." }),
    format: Type.String({ description: "Of the source: waybill, or one that is imported, such as opcode." }),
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

/** The rows that commit with a new version. If it becomes the default, its triggers replace the last one's. */
export type Activate = (ref: WorkflowRef, compiled: Compiled, caller: Caller, isDefault?: boolean) => Query[];

/** Registering and reading workflows. */
export class Workflows {
  readonly #context: OrchestratorContext;
  readonly #versions: Versions;
  readonly #actions: ActionSignatures;
  readonly #activate: Activate;

  constructor(
    context: OrchestratorContext,
    versions: Versions,
    actions: ActionSignatures,
    activate: Activate,
  ) {
    this.#context = context;
    this.#versions = versions;
    this.#actions = actions;
    this.#activate = activate;
  }

  /** `siblings` are about to be registered too, so they may be called. */
  async register(
    caller: Caller,
    source: Uint8Array | string | ParsedWorkflow,
    siblings: Callable[] = [],
  ): Promise<Registration> {
    requireScope(caller, "workflows:write");
    const tenant = tenantOf(caller);
    const parsed =
      typeof source === "object" && "check" in source
        ? source
        : parseWorkflow(source, this.#context.settings);
    const { compiled } = parsed;
    const { errors, warnings } = parsed.check(await this.surroundings(tenant, compiled, siblings));
    if (errors.length > 0 || !compiled) {
      const lines = errors
        .slice(0, 3)
        .map(({ line, path, message }) => `line ${line}: ${`${path} ${message}`.trim()}`);
      throw new Problem("INVALID_WORKFLOW", `${lines.join("; ")}${errors.length > 3 ? "; …" : "."}`, {
        errors,
      });
    }
    const registration = await this.#versions.add(
      tenant,
      compiled.definition,
      parsed.source,
      (ref, isDefault) => this.#activate(ref, compiled, caller, isDefault),
      parsed.format,
    );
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
    const { tenant, revision } = await this.#versions.resolve(tenantOf(caller), name, version);
    const row = await this.#versions.row({ tenant, workflow: name, revision });
    const versions = await this.#context.db.read(workflowVersions(row));
    const source = fromTextColumn(row.source);
    return {
      ...summaryOf(row),
      versions: versions.map((known) => known.version).filter((known) => !known.includes(RETIRED)),
      definition: fromJsonColumn(row.definition),
      source,
      format: row.format ?? formatOf(registeredValue(source)),
    };
  }

  /** Throws unless the steps would be valid after those that an execution already has. */
  async checkAddition(ref: WorkflowRef, added: readonly Json[], steps: Json[]): Promise<void> {
    const before = withSteps((await this.#versions.compiled(ref)).definition, added);
    const { compiled, check } = examine(withSteps(before, steps) as unknown as Json, this.#context.settings);
    const { errors } = check(await this.surroundings(ref.tenant, compiled, []));
    // Paths count from the first new step. What the world has since made of the old ones is not the caller's fault.
    const own = errors.flatMap((error) => {
      const [, index, rest = ""] = /^\/steps\/(\d+)(.*)/.exec(error.path) ?? [];
      const position = Number(index) - before.steps.length;
      if (position >= 0) return [{ ...error, path: `/steps/${position}${rest}` }];
      return compiled?.sheet.errors.includes(error)
        ? [{ ...error, path: "", message: `makes ${error.path} invalid: it ${error.message}` }]
        : [];
    });
    if (own.length > 0) throw Problem.ofFields("INVALID_WORKFLOW", own);
  }

  /** What a definition can call in a tenant. */
  async surroundings(
    tenant: string,
    compiled: Compiled | undefined,
    siblings: Callable[],
  ): Promise<Surroundings> {
    const { db, settings } = this.#context;
    const callees = (compiled?.sheet.calls ?? []).flatMap(({ callee }) =>
      "workflow" in callee ? [callee] : [],
    );
    const known = callees.length === 0 ? [] : await db.read(workflowNames({ tenant }));
    const callables = [...siblings];
    for (const { name, version, revision } of known) {
      const isLatest = !callables.some((callable) => callable.name === name);
      const called = callees.some(
        (callee) => callee.workflow === name && (callee.version === version || (!callee.version && isLatest)),
      );
      callables.push({
        name,
        version,
        compiled: called ? await this.#versions.compiled({ tenant, workflow: name, revision }) : undefined,
      });
    }
    return surroundingsOf(settings, this.#actions, callables);
  }
}

function summaryOf({ name, version, definition, createdAt }: WorkflowRow): WorkflowSummary {
  const { description = null, inputs = null, code } = fromJsonColumn<WorkflowDefinition>(definition);
  return {
    name,
    version,
    kind: code ? "code" : "file",
    description,
    inputs,
    createdAt: formatTime(createdAt),
  };
}
