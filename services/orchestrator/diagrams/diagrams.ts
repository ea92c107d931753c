import { type Static, Type } from "@sinclair/typebox";
import { expectShape, field, type Json } from "@waybill/protocol";
import { type Caller, requireScope, tenantOf } from "@waybill/runtime";
import type { Versions } from "../definitions/versions.ts";
import { noSuchExecution } from "../executions/executions.ts";
import type { Runner } from "../executions/runner.ts";
import { executionDiagram } from "./model/build.ts";
import { DIAGRAM_FORMATS, type Drawing, drawWorkflow, render } from "./render.ts";

const format = Type.Optional(field.oneOf(DIAGRAM_FORMATS, { description: "Left out, mermaid." }));

export const ExecutionDiagramQuery = Type.Object({ format }, { additionalProperties: false });
export const WorkflowDiagramQuery = Type.Object(
  { format, version: Type.Optional(Type.String({ description: "Left out, the latest." })) },
  { additionalProperties: false },
);

export const DiagramDocument = Type.Object(
  {
    format: field.oneOf(DIAGRAM_FORMATS),
    mediaType: Type.String(),
    encoding: field.oneOf(["utf8", "base64"]),
    content: Type.String(),
  },
  { title: "Diagram" },
);
export type DiagramDocument = Static<typeof DiagramDocument>;

/** For callers that speak only JSON. */
export function diagramDocument({ format, mediaType, content }: Drawing): DiagramDocument {
  return typeof content === "string"
    ? { format, mediaType, encoding: "utf8", content }
    : { format, mediaType, encoding: "base64", content: Buffer.from(content).toString("base64") };
}

/** Drawing workflows and executions. */
export class Diagrams {
  readonly #versions: Versions;
  readonly #runner: Runner;

  constructor(versions: Versions, runner: Runner) {
    this.#versions = versions;
    this.#runner = runner;
  }

  async workflow(caller: Caller, name: string, query: Json): Promise<Drawing> {
    requireScope(caller, "workflows:read");
    const { format = "mermaid", version: asked } = expectShape(
      WorkflowDiagramQuery,
      query,
      "INVALID_REQUEST",
    );
    const { tenant, revision, version } = await this.#versions.resolve(tenantOf(caller), name, asked);
    return drawWorkflow(await this.#versions.compiled({ tenant, workflow: name, revision }), format, version);
  }

  async execution(caller: Caller, id: string, query: Json): Promise<Drawing> {
    requireScope(caller, "executions:read");
    const { format = "mermaid" } = expectShape(ExecutionDiagramQuery, query, "INVALID_REQUEST");
    const state = await this.#runner.read(id, tenantOf(caller));
    if (!state) throw noSuchExecution(id);
    return render(executionDiagram(await this.#versions.compiled(state.execution), state), format);
  }
}
