import { type SchemaOptions, type TOptional, type TString, type TUnsafe, Type } from "@sinclair/typebox";
import type { Variables } from "./environment.ts";

export function argument(options: SchemaOptions = {}): TString {
  return Type.String({
    pattern: "^[^\\u0000]*$",
    hint: "Give a string, in quotes if it is a number, with no NUL character.",
    ...options,
  });
}

export function envField(description: string): TOptional<TUnsafe<Variables>> {
  return Type.Optional(
    Type.Unsafe<Variables>({
      type: "object",
      propertyNames: { pattern: "^[A-Za-z_][A-Za-z0-9_]*$" },
      additionalProperties: argument(),
      description,
    }),
  );
}

export function timeoutField(options: SchemaOptions): TOptional<TUnsafe<string | number>> {
  return Type.Optional(
    Type.Unsafe<string | number>({
      type: ["string", "number"],
      format: "waybill-duration",
      pattern: "[1-9]",
      exclusiveMinimum: 0,
      hint: "Use a duration above zero, such as 30s.",
      ...options,
    }),
  );
}
