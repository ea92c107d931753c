import { describeThrown, FailureError, failure, field, type Json, type JsonObject } from "@waybill/protocol";
import { compileUserSchema, StartupError, type UserSchema } from "@waybill/runtime";
import type { Action } from "../action.ts";

export interface UserSchemas extends Required<Pick<Action, "input" | "output" | "accept">> {
  /** Returns the result, or throws if it is against the output schema. */
  checked(result: Json): Json;
}

/** The parts of an action that come from schemas which a user wrote. */
export function userSchemas(
  name: string,
  input: JsonObject | undefined,
  output: JsonObject | undefined,
): UserSchemas {
  const compile = (schema: JsonObject | undefined, key: string): UserSchema | undefined => {
    try {
      return schema && compileUserSchema(schema);
    } catch (error) {
      throw new StartupError(
        `The ${key} of the action ${name} is not a valid JSON Schema: ${describeThrown(error)}.`,
      );
    }
  };
  const [checkInput, checkOutput] = [compile(input, "input"), compile(output, "output")];
  return {
    input: field.anyJson(input),
    output: field.anyJson(output),
    // A step with no `with` sends null, which should still get an object's defaults.
    accept: (value) =>
      checkInput?.(value === null && input?.type === "object" ? {} : value, "") ?? { value, errors: [] },
    checked(result) {
      const errors = checkOutput?.(result, "").errors ?? [];
      const [first] = errors;
      if (!first) return result;
      const message = `The result of ${name} does not fit its output schema: ${`${first.path} ${first.message}`.trim()}`;
      // The action has had its effect, and would give the same result again.
      throw new FailureError({ ...failure("OUTPUT_INVALID", message, { errors }), retryable: false });
    },
  };
}
