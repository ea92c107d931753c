import { Type } from "@sinclair/typebox";
import { closed, field } from "@waybill/protocol";
import { path, setting } from "../kinds.ts";
import { Text, Texts } from "../shapes.ts";

const Preset = Type.Object(
  {
    name: Type.String({
      pattern: "^[A-Za-z0-9_-]+([./][A-Za-z0-9_-]+)*$",
      maxLength: 128,
      hint: "Write a dotted name, such as crm.find-customer.",
    }),
    version: Type.Optional(Type.Integer({ minimum: 1, default: 1 })),
    description: Type.Optional(Type.String()),
    action: { ...Text, description: "The action that it is a preset of." },
    input: Type.Optional(
      field.anyObject({ description: "A JSON Schema for its own input. Its defaults apply." }),
    ),
    with: Type.Optional(
      field.anyJson({ description: "The other action's input, over `input` and `secrets`." }),
    ),
    result: Type.Optional(
      field.anyJson({ description: "Its own result, over `input` and the other action's `result`." }),
    ),
    output: Type.Optional(field.anyObject({ description: "A JSON Schema for its result." })),
    idempotent: Type.Optional(Type.Boolean({ description: "Left out, as the other action is." })),
    scopes: Type.Optional({ ...Texts, description: "What a token needs besides actions:execute." }),
  },
  closed,
);

export const OWN_ACTION_SETTINGS = {
  actions: setting(Type.Array(Preset), [], { description: "Actions of your own, each a preset of another." }),
  actionModules: path(
    setting(Texts, [], { description: "JavaScript modules that export actions made with `defineAction`." }),
  ),
};
