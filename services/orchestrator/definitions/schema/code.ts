import { type Static, Type } from "@sinclair/typebox";
import { closed, field } from "@waybill/protocol";
import { WorkflowDefinition } from "./workflow.ts";

const { name, version, description, timeout, onTimeout, concurrency, triggers } =
  WorkflowDefinition.properties;

/** All that the orchestrator knows of a code workflow. */
export const CodeDefinition = Type.Object(
  {
    name,
    version,
    description,
    timeout,
    onTimeout,
    concurrency,
    triggers,
    inputs: Type.Optional(
      field.anyObject({ description: "A JSON Schema, for forms. The worker checks the input." }),
    ),
  },
  { title: "CodeWorkflow", ...closed },
);
export type CodeDefinition = Static<typeof CodeDefinition>;
