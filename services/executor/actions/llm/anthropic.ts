import { type Completion, countOf, objectOf, type Provider, textOf, textOfBlocks } from "./provider.ts";
import { isWithin, type SchemaSize } from "./schema-size.ts";

const ENDINGS = new Map<unknown, Completion["ending"]>([
  ["max_tokens", "truncated"],
  ["model_context_window_exceeded", "truncated"],
  ["refusal", "refused"],
]);

/** A request whose schema passes one of these is refused, and there is no lenient mode. */
const LIMITS: Partial<SchemaSize> = { optionalProperties: 24, unions: 16 };

/** The Messages API. */
export const anthropic: Provider = {
  baseUrl: "https://api.anthropic.com",
  path: "/v1/messages",

  headers: (apiKey) => ({ "anthropic-version": "2023-06-01", ...(apiKey ? { "x-api-key": apiKey } : {}) }),

  body: ({ model, system, prompt, schema, maxTokens }) => ({
    model,
    max_tokens: maxTokens,
    system,
    messages: [{ role: "user", content: prompt }],
    ...(schema && isWithin(schema, LIMITS) && { output_config: { format: { type: "json_schema", schema } } }),
  }),

  read({ content, stop_reason, stop_details, model, usage }) {
    if (!Array.isArray(content)) return undefined;
    const used = objectOf(usage);
    // `input_tokens` leaves out what went to or came from the prompt cache.
    const cached = countOf(used.cache_creation_input_tokens) + countOf(used.cache_read_input_tokens);
    const ending = ENDINGS.get(stop_reason) ?? "complete";
    // The content of a refusal is empty or the start of an answer. Its reason comes apart.
    const { explanation, category } = objectOf(ending === "refused" ? stop_details : null);
    return {
      ending,
      text: textOf(explanation) ?? textOf(category) ?? textOfBlocks(content),
      model: textOf(model),
      usage: { inputTokens: countOf(used.input_tokens) + cached, outputTokens: countOf(used.output_tokens) },
    };
  },

  isOutOfQuota: ({ type, details, message }) =>
    type === "billing_error" ||
    objectOf(details).error_code === "enforced_spend_limit_reached" ||
    // These come as an ordinary 400, which only its message tells from a malformed request.
    (type === "invalid_request_error" && /credit balance|usage limits/i.test(textOf(message) ?? "")),
};
