import { publishable } from "@waybill/protocol";
import { WorkflowDefinition } from "../definitions/schema/workflow.ts";
import { GUIDE } from "./guide.ts";

export const RESOURCES = [
  {
    uri: "waybill://guide",
    name: "guide",
    title: "Writing a workflow",
    description: "The workflow format on one page, with an example.",
    mimeType: "text/markdown",
    text: (): string => GUIDE,
  },
  {
    uri: "waybill://schemas/workflow",
    name: "workflow-schema",
    title: "The workflow's JSON Schema",
    description: "Every key of a workflow file.",
    mimeType: "application/schema+json",
    text: (): string => JSON.stringify(publishable(WorkflowDefinition)),
  },
];
