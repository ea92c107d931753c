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
  model: Type.Optional(
    Type.String({ description: "With no `tier`: the tier that has this model is used, if there is one." }),
  ),
  reasks: Type.Optional(
    Type.Integer({
      minimum: 0,
      maximum: 10,
      default: 0,
      description: "How often to ask again, naming the faults, when an answer does not fit.",
    }),
  ),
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

const confidence = Type.Number({ minimum: 0, maximum: 1, description: "The model's own estimate." });

const resultFields = {
  tier: Type.String(),
  nextTier: Type.Optional(Type.String({ description: "The following tier; left out on the last." })),
  model: Type.String({ description: "As the provider reports it." }),
  usage: Type.Object({ inputTokens: Type.Integer(), outputTokens: Type.Integer() }),
  warnings: Type.Optional(Type.Array(Type.String())),
};

export function llmAction<Fields extends TProperties>(kind: Kind<Fields>, tiers: Tier[]): Action {
  const find = ({ tier: name, model }: Common): Tier | undefined =>
    name === undefined
      ? (tiers.find((tier) => tier.model === model) ?? tiers[0])
      : tiers.find((tier) => tier.name === name);
  const unknownTier = `must be one of ${tiers.map(({ name }) => name).join(", ")} (the llmTiers setting)`;

  const action: Action<Common & Static<TObject<Fields>>> = {
    name: kind.name,
    version: 1,
    description: kind.description,
    input: Type.Object({ prompt, ...kind.input, ...options }, { additionalProperties: false }),
    output: Type.Object({ ...kind.output, ...(!kind.unrated && { confidence }), ...resultFields }),
    prompts: true,
    // Asking again costs tokens but changes nothing.
    idempotent: true,
    ...(tiers.length === 0 && { disabled: "Name a model in the llmTiers setting." }),
    check: (input) => [
      // With no tiers the action is off, which a workflow may be ready for.
      ...(find(input) || tiers.length === 0 ? [] : [{ path: "/tier", message: unknownTier }]),
      ...checkRequest({ timeout: input.timeout }),
      ...(kind.check?.(input) ?? []),
    ],
    destination(input) {
      const tier = find(input);
      // Providers limit each model by itself, so one that is overloaded must not cut off the next tier.
      return tier && `${urlOf(tier).origin} ${tier.model}`;
    },
    async run(input, context) {
      const tier = find(input);
      if (!tier) throw new FailureError(failure("INVALID_INPUT", `tier ${unknownTier}`));
      const next = tiers[tiers.indexOf(tier) + 1];
      return { ...(await ask(tier, kind.plan(input), input, context)), ...(next && { nextTier: next.name }) };
    },
  };
  return action;
}

async function ask(tier: Tier, plan: Plan, input: Common, context: ActionContext): Promise<JsonObject> {
  const expected = "fields" in plan ? answerSchema(plan.fields) : plan.whole;
  const schema = wireSchema(expected);
  // The schema is in the prompt too, for servers that ignore it in the request.
  const format = `Answer with one JSON object and nothing else. Its schema: ${stringifyJson(schema ?? expected)}`;
  const { warnings, system, prompt } = composePrompt(input, [plan.instruction, format]);
  for (const warning of warnings) context.log("warn", warning);

  const maxTokens = input.maxTokens ?? tier.maxTokens ?? DEFAULT_MAX_TOKENS;
  const usage = { inputTokens: 0, outputTokens: 0 };
  for (let reasks = 0, preface = ""; ; reasks++) {
    const question = { system, prompt: preface + prompt, model: tier.model, schema, maxTokens };
    const {
      text,
      model = tier.model,
      ...used
    } = await complete(tier, question, input.timeout ?? DEFAULT_TIMEOUT, context);
    usage.inputTokens += used.usage.inputTokens;
    usage.outputTokens += used.usage.outputTokens;

    const checked = resultOf(plan, text, expected);
    if ("value" in checked)
      return { ...checked.value, tier: tier.name, model, usage, ...(warnings.length > 0 && { warnings }) };
    const faults = excerpt(
      checked.errors.map(({ path, message }) => `${path || "it"} ${message}`).join("; "),
      500,
    );
    if (reasks >= (input.reasks ?? 0)) {
      const message = `${label(tier)} gave an answer that does not fit the schema: ${faults}`;
      throw new FailureError(
        failure("OUTPUT_INVALID", message, { tier: tier.name, usage, answer: excerpt(text, 2000) }),
      );
    }
    preface = `Your last answer did not fit the schema: ${faults}\n\n`;
  }
}

function resultOf(plan: Plan, text: string, expected: JsonObject): Checked<JsonObject> {
  const answer = readAnswer(text, expected, "whole" in plan);
  if ("errors" in answer) return answer;
  if ("whole" in plan) return { value: { data: answer.value } };
  const own = plan.result(answer.value);
  return "errors" in own ? own : { value: { ...own.value, confidence: Number(answer.value.confidence) } };
}
