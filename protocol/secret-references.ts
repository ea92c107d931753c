import { type Static, Type } from "@sinclair/typebox";

export const SECRET_NAME_PATTERN = "^[A-Za-z_][A-Za-z0-9_]{0,127}$";

/**
 * Says that a string in a command's input is to be made of these parts. References travel beside the
 * input and never in it, so no data that passes through a workflow can become one.
 */
export const SecretReference = Type.Object({
  path: Type.String({ description: "A JSON Pointer to a string in the input." }),
  parts: Type.Array(
    Type.Unsafe<string | { secret: string }>({
      type: ["string", "object"],
      required: ["secret"],
      properties: { secret: { type: "string", pattern: SECRET_NAME_PATTERN } },
    }),
  ),
});
export type SecretReference = Static<typeof SecretReference>;

/** What stands for a secret wherever its value must not. */
export function secretPlaceholder(name: string): string {
  return `\${{ secrets.${name} }}`;
}
