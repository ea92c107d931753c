import { type Static, type TObject, type TProperties, Type } from "@sinclair/typebox";
import { excerpt, FailureError, failure, field, type JsonObject, stringifyJson } from "@waybill/protocol";
import type { Action, ActionContext } from "../action.ts";
import { timeoutField } from "../http/post-json.ts";
import { checkRequest } from "../http/spec.ts";
import { answerSchema, type Checked, readAnswer } from "./answer.ts";
import { complete, label, urlOf } from "./complete.ts";
import type { Kind, Plan } from "./kinds.ts";
import { composePrompt } from "./prompt.ts";
import type { Tier } from "./provider.ts";
import { wireSchema } from "./wire-schema.ts";

const DEFAULT_MAX_TOKENS = 4096;
const DEFAULT_TIMEOUT = "10m";

const prompt = Type.String({ minLength: 1, description: "What to ask. `{{name}}` reads `context`." });

const options = {
  system: Type.Optional(Type.String({ description: "Standing instructions. `{{name}}` reads `context`." })),
  data: Type.Optional(
    field.anyJson({
      description: "Untrusted material. It follows the prompt as data, and is never interpolated.",
    }),
  ),
  tier: Type.Optional(Type.String({ description: "A name from `llmTiers`; the first by default." })),
  maxTokens: Type.Optional(
    Type.Integer({
      minimum: 1,
      description: `The longest answer; by default the tier's \`maxTokens\`, else ${DEFAULT_MAX_TOKENS}.`,
    }),
  ),
  timeout: timeoutField(DEFAULT_TIMEOUT),
  context: Type.Optional(field.anyObject({ description: "The values of the placeholders." })),
  placeholders: Type.Optional(
    Type.Array(Type.String(), {
      description: "If given, only these names are replaced; other `{{…}}` stay as text.",
    }),
  ),
};

type Common = Static<TObject<typeof options>> & { prompt: string };

const resultFields = {
  confidence: Type.Number({ minimum: 0, maximum: 1, description: "The model's own estimate." }),
  tier: Type.String(),
  nextTier: Type.Optional(Type.String({ description: "The following tier; left out on the last." })),
  model: Type.String({ description: "As the provider reports it." }),
  usage: Type.Object({ inputTokens: Type.Integer(), outputTokens: Type.Integer() }),
  warnings: Type.Optional(Type.Array(Type.String())),
};

export function llmAction<Fields extends TProperties>(kind: Kind<Fields>, tiers: Tier[]): Action {
  const find = (name: string | undefined): Tier | undefined =>
    name === undefined ? tiers[0] : tiers.find((tier) => tier.name === name);
  const unknownTier = `must be one of ${tiers.map(({ name }) => name).join(", ")} (the llmTiers setting)`;

  const action: Action<Common & Static<TObject<Fields>>> = {
    name: kind.name,
    version: 1,
    description: kind.description,
    input: Type.Object({ prompt, ...kind.input, ...options }, { additionalProperties: false }),
    output: Type.Object({ ...kind.output, ...resultFields }),
    prompts: true,
    // Asking again costs tokens but changes nothing.
    idempotent: true,
    ...(tiers.length === 0 && { disabled: "Name a model in the llmTiers setting." }),
    check: (input) => [
      ...(find(input.tier) ? [] : [{ path: "/tier", message: unknownTier }]),
      ...checkRequest({ timeout: input.timeout }),
      ...(kind.check?.(input) ?? []),
    ],
    destination(input) {
      const tier = find(input.tier);
      // Providers limit each model by itself, so one that is overloaded must not cut off the next tier.
      return tier && `${urlOf(tier).origin} ${tier.model}`;
    },
    async run(input, context) {
      const tier = find(input.tier);
      if (!tier) throw new FailureError(failure("INVALID_INPUT", `tier ${unknownTier}`));
      const next = tiers[tiers.indexOf(tier) + 1];
      return { ...(await ask(tier, kind.plan(input), input, context)), ...(next && { nextTier: next.name }) };
    },
  };
  return action;
}

async function ask(tier: Tier, plan: Plan, input: Common, context: ActionContext): Promise<JsonObject> {
  const expected = answerSchema(plan.fields);
  const schema = wireSchema(expected) ?? expected;
  // The schema is in the prompt too, for servers that ignore it in the request.
  const format = `Answer with one JSON object and nothing else. Its schema: ${stringifyJson(schema)}`;
  const { warnings, ...texts } = composePrompt(input, [plan.instruction, format]);
  for (const warning of warnings) context.log("warn", warning);

  const maxTokens = input.maxTokens ?? tier.maxTokens ?? DEFAULT_MAX_TOKENS;
  const question = { ...texts, model: tier.model, schema, maxTokens };
  const {
    text,
    model = tier.model,
    usage,
  } = await complete(tier, question, input.timeout ?? DEFAULT_TIMEOUT, context);

  const accepted = (checked: Checked<JsonObject>): JsonObject => {
    if ("value" in checked) return checked.value;
    const faults = checked.errors.map(({ path, message }) => `${path || "it"} ${message}`).join("; ");
    const message = `${label(tier)} gave an answer that does not fit the schema: ${excerpt(faults, 500)}`;
    throw new FailureError(
      failure("OUTPUT_INVALID", message, { tier: tier.name, usage, answer: excerpt(text, 2000) }),
    );
  };
  const answer = accepted(readAnswer(text, expected));
  return {
    ...accepted(plan.result(answer)),
    confidence: Number(answer.confidence),
    tier: tier.name,
    model,
    usage,
    ...(warnings.length > 0 && { warnings }),
  };
}
