import { type FieldError, fieldErrors, isJsonObject, type Json } from "@waybill/protocol";
import { bodyLimits, type Diagnostic, readDocument, type Settings } from "@waybill/runtime";
import { checkWorkflow, type Findings } from "./checks.ts";
import { compileWorkflow } from "./compile.ts";
import { WorkflowDefinition } from "./schema.ts";

/** A valid workflow, ready to register. */
export interface WorkflowFile {
  source: string;
  definition: WorkflowDefinition & { version?: string };
}

export interface WorkflowReading {
  /** Present if there are no errors. */
  file?: WorkflowFile;
  errors: Diagnostic[];
  warnings: Diagnostic[];
}

const MAX_SHOWN = 100;

/** Reads YAML or JSON and reports everything that can be known to be wrong before it runs. */
export function readWorkflow(source: Uint8Array | string, settings: Settings): WorkflowReading {
  const reading = readDocument(source, bodyLimits(settings));
  if ("errors" in reading) return { errors: reading.errors, warnings: [] };
  const { text, value, locate, written } = reading.document;
  // YAML reads an unquoted 1.0 as the number 1, and 1.10 as 1.1.
  const numbered = isJsonObject(value) && typeof value.version?.valueOf() === "number";
  const definition = numbered ? { ...value, version: written("version") ?? String(value.version) } : value;

  const { errors, warnings } = findings(definition, settings);
  const placed = (faults: FieldError[]): Diagnostic[] =>
    faults
      .slice(0, MAX_SHOWN)
      .map(locate)
      .sort((a, b) => a.line - b.line || a.column - b.column);
  const file =
    errors.length === 0 ? { source: text, definition: definition as WorkflowFile["definition"] } : undefined;
  return { file, errors: placed(errors), warnings: placed(warnings) };
}

function findings(value: Json, settings: Settings): Findings {
  if (!isJsonObject(value)) {
    const message = value === null ? "The file is empty" : "The file is not a workflow";
    return {
      errors: [{ path: "", message, hint: "A workflow is a map with a name and steps." }],
      warnings: [],
    };
  }
  const shapeErrors = fieldErrors(WorkflowDefinition, value).map((error) => ({
    hint: error.message === "is required" ? "Add it." : "See the workflow format in docs/workflows.md.",
    ...error,
  }));
  // A stray key leaves the rest readable, so the deeper checks can report in the same pass.
  if (shapeErrors.some(({ message }) => message !== "is not a known key"))
    return { errors: shapeErrors, warnings: [] };
  const compiled = compileWorkflow(value as WorkflowDefinition);
  const { errors, warnings } = checkWorkflow(compiled, settings.allowEnv);
  const echoes = (error: FieldError): boolean =>
    shapeErrors.some(({ path }) => path.startsWith(`${error.path}/`));
  return {
    errors: [...shapeErrors, ...compiled.errors.filter((error) => !echoes(error)), ...errors],
    warnings,
  };
}
