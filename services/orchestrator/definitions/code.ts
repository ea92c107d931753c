import { type Static, Type } from "@sinclair/typebox";
import { expectShape, type Json, Problem } from "@waybill/protocol";
import { type Caller, requireScope, type Settings, tenantOf } from "@waybill/runtime";
import { checkWorkflow } from "./checks/check.ts";
import { compileWorkflow } from "./compile/workflow.ts";
import { CodeDefinition } from "./schema/code.ts";
import type { WorkflowDefinition } from "./schema/workflow.ts";
import type { Versions } from "./versions.ts";
import type { Activate } from "./workflows.ts";

export const CodeRegistration = Type.Object(
  {
    name: Type.String(),
    version: Type.String(),
    level: Type.Integer({ description: "A worker takes the executions of its level and below." }),
  },
  { title: "CodeRegistration" },
);
export type CodeRegistration = Static<typeof CodeRegistration> & { created: boolean };

/**
 * A function may run the executions of its own version and of those registered before it, since it is
 * told the version. Definitions that name no version can stand in for one another.
 */
export function levelOf({ version }: WorkflowDefinition, revision: number): number {
  return version === undefined ? 0 : revision;
}

/** Registers the workflows whose steps a function decides. */
export class CodeWorkflows {
  readonly #settings: Settings;
  readonly #versions: Versions;
  readonly #activate: Activate;

  constructor(settings: Settings, versions: Versions, activate: Activate) {
    this.#settings = settings;
    this.#versions = versions;
    this.#activate = activate;
  }

  async register(caller: Caller, body: Json): Promise<CodeRegistration> {
    requireScope(caller, "workflows:write");
    const tenant = tenantOf(caller);
    const definition = { ...expectShape(CodeDefinition, body, "INVALID_WORKFLOW"), steps: [], code: true };
    const compiled = compileWorkflow(definition);
    const errors = [...compiled.sheet.errors, ...checkWorkflow(compiled, this.#settings.allowEnv, {}).errors];
    if (errors.length > 0) throw Problem.ofFields("INVALID_WORKFLOW", errors);
    const added = await this.#versions.add(tenant, definition, "", (ref) =>
      this.#activate(ref, compiled, caller),
    );
    const { revision } = await this.#versions.resolve(tenant, added.name, added.version);
    return { ...added, level: levelOf(definition, revision) };
  }
}
