import { type Static, Type } from "@sinclair/typebox";
import { field, type JsonObject, publishable } from "@waybill/protocol";
import type { Action } from "./action.ts";

export const ActionDescription = Type.Object(
  {
    name: Type.String(),
    version: Type.Integer(),
    description: Type.String(),
    idempotent: Type.Boolean({ description: "Whether it runs again after a crash cut it off." }),
    enabled: Type.Boolean(),
    disabledBecause: field.nullable(Type.String()),
    scopes: Type.Array(Type.String(), { description: "All that a token needs." }),
    inputSchema: field.anyObject(),
    outputSchema: field.anyObject(),
  },
  { title: "Action" },
);
export type ActionDescription = Static<typeof ActionDescription>;

export function describeAction({
  name,
  version,
  description,
  idempotent,
  disabled,
  scopes = [],
  input,
  output,
}: Action): ActionDescription {
  return {
    name,
    version,
    description,
    idempotent,
    enabled: disabled === undefined,
    disabledBecause: disabled ?? null,
    scopes: [`actions:execute:${name}`, ...scopes],
    inputSchema: publishable(input) as JsonObject,
    outputSchema: publishable(output) as JsonObject,
  };
}
