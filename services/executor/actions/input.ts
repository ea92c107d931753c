import { type FieldError, fieldErrors, type Json, Problem, type SecretReference } from "@waybill/protocol";
import type { Action } from "./action.ts";

/** The input as the action will see it, and what is wrong with it. */
export function acceptInput(action: Action, input: Json): { value: Json; errors: FieldError[] } {
  const { value, errors } = action.accept?.(input) ?? {
    value: input,
    errors: fieldErrors(action.input, input),
  };
  return { value, errors: errors.length > 0 ? errors : (action.check?.(value) ?? []) };
}

/** A string that is made from a secret can be judged only once the run has resolved it. */
export function checkInput(action: Action, input: Json, references: SecretReference[]): void {
  const errors = acceptInput(action, input).errors.filter(
    ({ path }) => !references.some((reference) => reference.path === path),
  );
  if (errors.length === 0) return;
  throw Problem.ofFields(
    "INVALID_INPUT",
    errors.map((error) => ({ ...error, path: `/parameters/input${error.path}` })),
  );
}
