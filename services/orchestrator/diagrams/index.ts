export {
  type DiagramDocument,
  Diagrams,
  diagramDocument,
  ExecutionDiagramQuery,
  WorkflowDiagramQuery,
} from "./diagrams.ts";
export { DIAGRAM_FORMATS, type DiagramFormat, type Drawing, drawWorkflow } from "./render.ts";
