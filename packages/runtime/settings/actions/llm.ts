import { Type } from "@sinclair/typebox";
import { closed, field } from "@waybill/protocol";
import { setting } from "../kinds.ts";
import { Credential, Text, Url } from "../shapes.ts";

const Tier = Type.Object(
  {
    name: Text,
    provider: field.oneOf(["anthropic", "openai"]),
    model: Text,
    url: Type.Optional(Url),
    apiKey: Type.Optional(Credential),
    maxTokens: Type.Optional(Type.Integer({ minimum: 1 })),
  },
  closed,
);

export const LLM_SETTINGS = {
  llmTiers: setting(Type.Array(Tier), [], {
    only: "executor",
    description:
      "The models of the `llm.*` actions, in the order that an uncertain step climbs them: `{name, provider, model, url?, apiKey?, maxTokens?}`.",
  }),
};
