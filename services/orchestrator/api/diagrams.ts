import { type TObject, Type } from "@sinclair/typebox";
import { expectShape, field, type JsonObject, stringifyJson } from "@waybill/protocol";
import type { Reply, Route } from "@waybill/runtime";
import {
  DiagramDocument,
  diagramDocument,
  ExecutionDiagramQuery,
  WorkflowDiagramQuery,
} from "../diagrams/diagrams.ts";
import { type Drawing, RENDERERS } from "../diagrams/render.ts";
import type { Orchestrator } from "../orchestrator.ts";

const Wrapping = Type.Object({
  wrap: Type.Optional(field.oneOf(["json"], { description: "Reply with JSON that holds the diagram." })),
});

const HEADERS = {
  "Cache-Control": "no-store",
  "Content-Security-Policy": "default-src 'none'",
  "X-Content-Type-Options": "nosniff",
};

const common = {
  method: "GET" as const,
  media: [...new Set(Object.values(RENDERERS).map(({ mediaType }) => mediaType)), "application/json"],
  replies: { 200: Type.Union([Type.String(), DiagramDocument]) },
};

export const diagramRoutes: Route<Orchestrator>[] = [
  {
    ...common,
    path: "/api/v1/workflows/{name}/diagram",
    operation: "getWorkflowDiagram",
    summary: "Draw a workflow",
    query: wrappable(WorkflowDiagramQuery),
    handle: ({ diagrams }, { caller, param, query }) =>
      reply(query(), (asked) => diagrams.workflow(caller, param("name"), asked)),
  },
  {
    ...common,
    path: "/api/v1/executions/{id}/diagram",
    operation: "getExecutionDiagram",
    summary: "Draw an execution, with the status of each step",
    query: wrappable(ExecutionDiagramQuery),
    handle: ({ diagrams }, { caller, param, query }) =>
      reply(query(), (asked) => diagrams.execution(caller, param("id"), asked)),
  },
];

function wrappable({ properties }: TObject): TObject {
  return Type.Object({ ...properties, ...Wrapping.properties }, { additionalProperties: false });
}

async function reply(query: JsonObject, draw: (query: JsonObject) => Promise<Drawing>): Promise<Reply> {
  const { wrap, ...asked } = expectShape(Wrapping, query, "INVALID_REQUEST");
  const drawing = await draw(asked);
  const { mediaType, content } = drawing;
  const [type, body] = wrap
    ? ["application/json", stringifyJson(diagramDocument(drawing))]
    : [typeof content === "string" ? `${mediaType}; charset=utf-8` : mediaType, content];
  return { status: 200, body, headers: { ...HEADERS, "Content-Type": type } };
}
