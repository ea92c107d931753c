import { describeThrown, type FieldError, type JsonObject, pointer } from "@waybill/protocol";
import { compileUserSchema, expressionLanguage, holds } from "@waybill/runtime";
import { formOf, requiredIfOf, type Step } from "../definitions/importers/opensop/index.ts";
import { scopeFor } from "../engine/scope.ts";
import type { Instance } from "./reader.ts";

const compile = expressionLanguage(["inputs", "steps", "execution", "env", "result"]);

/** What a task would say of these outputs, for a top-level step that has no task to ask. */
export function outputFaults(
  { state, registered: { process, graph } }: Instance,
  step: Step,
  outputs: JsonObject,
  env: JsonObject,
): FieldError[] {
  const { errors } = compileUserSchema(formOf(step.outputs ?? []))(outputs, "/outputs");
  const missing = requiredIfOf(process, step).flatMap(([name, source]): FieldError[] => {
    if (Object.hasOwn(outputs, name)) return [];
    const path = pointer("outputs", name);
    try {
      const condition = compile(source);
      const scope = scopeFor(condition.references, graph, state, "", { env, result: outputs });
      return holds(condition, scope) ? [{ path, message: "is required for this answer" }] : [];
    } catch (error) {
      return [{ path, message: `may be required: ${describeThrown(error)}` }];
    }
  });
  return [...errors, ...missing];
}
