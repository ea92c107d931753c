import { type Completion, countOf, objectOf, type Provider, textOf, textOfBlocks } from "./provider.ts";
import { isWithin, type SchemaSize } from "./schema-size.ts";

const ENDINGS = new Map<unknown, Completion["ending"]>([
  ["length", "truncated"],
  ["content_filter", "refused"],
]);

const OUT_OF_QUOTA = /^(insufficient_quota|credit_balance_exhausted|\w+_(spend|usage)_limit_exceeded)$/;

/** Strict mode refuses the request if its schema passes one of these. */
const STRICT_LIMITS: Partial<SchemaSize> = {
  optionalProperties: 0,
  properties: 5000,
  depth: 10,
  enumValues: 1000,
  characters: 120_000,
  longEnumCharacters: 15_000,
};

/** Chat Completions, which most gateways and local model servers speak too. */
export const openai: Provider = {
  baseUrl: "https://api.openai.com/v1",
  path: "/chat/completions",

  headers: (apiKey): Record<string, string> => (apiKey ? { authorization: `Bearer ${apiKey}` } : {}),

  body: ({ model, system, prompt, schema, maxTokens }) => ({
    model,
    max_completion_tokens: maxTokens,
    messages: [
      { role: "system", content: system },
      { role: "user", content: prompt },
    ],
    // Strict or not, the root must be one object: no `anyOf`.
    ...(schema?.type === "object" && {
      response_format: {
        type: "json_schema",
        json_schema: { name: "answer", strict: isWithin(schema, STRICT_LIMITS), schema },
      },
    }),
  }),

  read({ choices, model, usage }) {
    if (!Array.isArray(choices) || choices.length === 0) return undefined;
    const { message, finish_reason } = objectOf(choices[0]);
    const { content, refusal } = objectOf(message);
    const used = objectOf(usage);
    return {
      ending: textOf(refusal) ? "refused" : (ENDINGS.get(finish_reason) ?? "complete"),
      text: textOf(refusal) ?? (Array.isArray(content) ? textOfBlocks(content) : (textOf(content) ?? "")),
      model: textOf(model),
      usage: { inputTokens: countOf(used.prompt_tokens), outputTokens: countOf(used.completion_tokens) },
    };
  },

  isOutOfQuota: ({ type, code }) => [type, code].some((name) => OUT_OF_QUOTA.test(textOf(name) ?? "")),
};
