import { type Completion, countOf, objectOf, type Provider, textOf, textOfBlocks } from "./provider.ts";
import { requiresEveryProperty } from "./wire-schema.ts";

const ENDINGS = new Map<unknown, Completion["ending"]>([
  ["length", "truncated"],
  ["content_filter", "refused"],
]);

const OUT_OF_QUOTA = /^(insufficient_quota|credit_balance_exhausted|\w+_(spend|usage)_limit_exceeded)$/;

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
    ...(schema && {
      response_format: {
        type: "json_schema",
        // Strict mode refuses a schema with an optional property.
        json_schema: { name: "answer", strict: requiresEveryProperty(schema), schema },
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
