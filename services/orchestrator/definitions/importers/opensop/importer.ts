import { type JsonObject, withoutUndefined } from "@waybill/protocol";
import type { StepDefinition } from "../../schema/step.ts";
import type { WorkflowDefinition } from "../../schema/workflow.ts";
import { list, literal, method, NULL, outputOf, placeholder, ternary } from "../cel.ts";
import type { ImportContext, Importer } from "../importer.ts";
import { inputSchemaOf, requirementsOf, valuesOf } from "./fields.ts";
import type { Scope } from "./references.ts";
import { processOf } from "./schema.ts";
import { translateList } from "./steps/list.ts";
import { triggersOf } from "./triggers.ts";

export const opensop: Importer = {
  format: "opensop",
  recognises: (file) => ("opensop" in file || "process" in file) && !("steps" in file),
  translate,
};

function translate(
  file: JsonObject,
  { notes, home, written }: ImportContext,
): WorkflowDefinition | undefined {
  const shaped = processOf(file, notes);
  if (!shaped) return undefined;
  const version =
    typeof shaped.version === "string"
      ? shaped.version
      : (written("/process/version") ?? String(shaped.version));
  const process = { ...shaped, version };
  const { steps, scope } = translateList(process.steps ?? [], "/process/steps", {
    process,
    notes,
    home,
    earlier: new Map(),
  });
  const triggers = triggersOf(scope);
  const definition: WorkflowDefinition = {
    name: process.name,
    version,
    versioning: { default: "highest", onConflict: "replace" },
    description: process.description,
    inputs: inputSchemaOf(process.inputs ?? []),
    triggers: triggers.length > 0 ? triggers : undefined,
    steps: [...steps, ...outputSteps(scope)],
  };
  return notes.mark(withoutUndefined(definition), "/process");
}

/**
 * The outputs are those of the last step, so that an early exit can give its own instead. All are
 * resolved first, since a `required_if` may read any of them.
 */
function outputSteps(scope: Scope): StepDefinition[] {
  const { outputs = [] } = scope.process;
  const at = "/process/outputs";
  const set = valuesOf(outputs, at, scope, true);
  const all = outputOf("AllOutputs");
  const dropped = requirementsOf(outputs, at, scope, all).map(([name, holds]) =>
    ternary(holds, NULL, literal(name)),
  );
  if (dropped.length === 0) return [{ id: "Outputs", set }];
  const kept = scope.notes.mark(
    { id: "Outputs", set: placeholder(method(all, "without", list(dropped))) },
    at,
  );
  return [{ id: "AllOutputs", set }, kept];
}
