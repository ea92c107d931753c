import { asText, excerpt, isJsonObject, type JsonObject, Problem } from "@waybill/protocol";
import { type Caller, fromTextColumn, requireScope, tenantOf } from "@waybill/runtime";
import { LRUCache } from "lru-cache";
import type { OrchestratorContext } from "../context.ts";
import {
  type Field,
  millisecondsOf,
  opensop,
  type Process,
  processOf,
} from "../definitions/importers/opensop/index.ts";
import { parseWorkflow } from "../definitions/read.ts";
import { registeredValue } from "../definitions/source.ts";
import type { Versions, WorkflowRef } from "../definitions/versions.ts";
import type { Workflows } from "../definitions/workflows.ts";
import type { Graph } from "../engine/graph.ts";
import { processListing } from "../store/sop.ts";
import { refusal } from "./dialect.ts";

/** A registered OpenSOP file. */
export interface Registered {
  /** As it was written. */
  file: JsonObject;
  process: Process;
  version: string;
  graph: Graph;
}

/** The workflows that were registered as OpenSOP files, read as those files. */
export class Processes {
  readonly #context: OrchestratorContext;
  readonly #versions: Versions;
  readonly #workflows: Workflows;
  readonly #known = new LRUCache<string, Registered>({ max: 500 });

  constructor(context: OrchestratorContext, versions: Versions, workflows: Workflows) {
    this.#context = context;
    this.#versions = versions;
    this.#workflows = workflows;
  }

  /** Nothing for a workflow in another format. Checks no scope. */
  async at(ref: WorkflowRef): Promise<Registered | undefined> {
    const key = `${ref.tenant}/${ref.workflow}/${ref.revision}`;
    const known = this.#known.get(key);
    if (known) return known;
    const { format, source } = await this.#versions.row(ref);
    if (format !== opensop.format) return undefined;
    const file = registeredValue(fromTextColumn(source)) as JsonObject;
    const process = processOf(file);
    const { definition, graph } = await this.#versions.compiled(ref);
    const registered = process && { file, process, version: String(definition.version), graph };
    this.#known.set(key, registered);
    return registered;
  }

  /** Checks no scope. */
  async named(tenant: string, name: string, version?: string): Promise<Registered> {
    const row = await this.#versions.find(tenant, name, version);
    const found = row && (await this.at({ tenant, workflow: name, revision: row.revision }));
    if (found) return found;
    const which = version === undefined ? "" : ` with the version "${excerpt(version)}"`;
    throw new Problem("NOT_FOUND", `There is no process "${excerpt(name)}"${which}.`);
  }

  async list(caller: Caller): Promise<{ processes: JsonObject[] }> {
    requireScope(caller, "workflows:read");
    const tenant = tenantOf(caller);
    const rows = await this.#context.db.read(processListing({ tenant }));
    const found = await Promise.all(
      rows.map(({ name, revision }) => this.at({ tenant, workflow: name, revision })),
    );
    return { processes: found.filter((each) => each !== undefined).map(entryOf) };
  }

  async schema(caller: Caller, name: string, asked: string | undefined): Promise<JsonObject> {
    requireScope(caller, "workflows:read");
    const { file, process, version } = await this.named(tenantOf(caller), name, asked);
    const written: JsonObject = { ...(file.process as JsonObject), version };
    const { type, interval = "" } = process.trigger ?? {};
    if (type === "interval" && isJsonObject(written.trigger))
      written.trigger = { ...written.trigger, interval_seconds: (millisecondsOf(interval) ?? 0) / 1000 };
    return { opensop: asText(file.opensop ?? ""), process: written };
  }

  async register(caller: Caller, source: Uint8Array | string): Promise<JsonObject> {
    requireScope(caller, "workflows:write");
    const parsed = parseWorkflow(source, this.#context.settings);
    if (parsed.format !== undefined && parsed.format !== opensop.format)
      throw refusal(
        "invalid_definition",
        "This is not an OpenSOP file, which has the keys opensop and process.",
      );
    const { name, version, warnings } = await this.#workflows.register(caller, parsed);
    const {
      description = null,
      owner = null,
      steps = [],
    } = (await this.named(tenantOf(caller), name, version)).process;
    const ids = steps.map(({ id }) => id);
    return { name, version, description, owner, steps: ids, status: "active", ...(warnings && { warnings }) };
  }
}

function entryOf({ process, version }: Registered): JsonObject {
  const { name, description = null, tags = [], inputs, outputs, sla } = process;
  return {
    name,
    version,
    description,
    tags: [tags].flat(),
    inputs_summary: summaryOf(inputs),
    outputs_summary: summaryOf(outputs),
    sla: (isJsonObject(sla) ? sla.target : sla) ?? null,
    schema_url: `/sop/${name}/schema`,
  };
}

function summaryOf(fields: Field[] = []): string {
  const describe = ({ name, type = "string", values, required }: Field): string => {
    const kind = type === "enum" && values ? `enum: ${values.map(asText).join("|")}` : type;
    return `${name} (${kind}${required ? ", required" : ""})`;
  };
  return fields.map(describe).join(", ");
}
