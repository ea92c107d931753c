import { standIn } from "../../support/index.ts";

// Each stand-in refuses what its provider documents that it refuses. `answer(request)` returns the object
// that the model should give, or one of the two below, or a promise of either.

const SPECIAL = Symbol("special");

/** A reply as it is: `{status, headers?, body}`. */
export const httpReply = (reply) => ({ [SPECIAL]: { reply } });
/** The model's text as it is. `ending` is "complete", "truncated" or "refused". */
export const modelText = (text, ending = "complete") => ({ [SPECIAL]: { text, ending } });

export const anthropicError = (status, type, message, more = {}) => ({
  status,
  body: { type: "error", error: { type, message, ...more }, request_id: "req_011CSHoEeqs5C35K2UUqR7Fy" },
});

export const openAiError = (status, type, message, code = null) => ({
  status,
  body: { error: { message, type, param: null, code } },
});

/** The Messages API. Any key will do, but there must be one. */
export function anthropicStandIn(answer) {
  return standIn(async (request) => {
    const { method, url, headers, body } = request;
    if (method !== "POST" || url !== "/v1/messages")
      return anthropicError(404, "not_found_error", "Not found");
    if (!headers["x-api-key"])
      return anthropicError(401, "authentication_error", "x-api-key header is required");
    const format = body.output_config?.format;
    const fault =
      (!headers["anthropic-version"] && "anthropic-version: header is required") ||
      unknownKey(body, ["model", "max_tokens", "system", "messages", "output_config"]) ||
      (!(body.max_tokens >= 1) && "max_tokens: Field required") ||
      conversationFault(body, ["user", "assistant"]) ||
      (format && anthropicFormatFault(format));
    if (fault) return anthropicError(400, "invalid_request_error", fault);

    const { reply, text, ending } = await outcomeOf(answer, request);
    const refused = ending === "refused";
    return (
      reply ?? {
        body: {
          id: "msg_013Zva2CMHLNnXjNJJKqJ2EF",
          type: "message",
          role: "assistant",
          model: body.model,
          content: [
            { type: "thinking", thinking: "Let me see.", signature: "c2ln" },
            ...(refused ? [] : [{ type: "text", text, citations: null }]),
          ],
          stop_reason: { complete: "end_turn", truncated: "max_tokens", refused: "refusal" }[ending],
          stop_details: refused ? { type: "refusal", category: null, explanation: text } : null,
          stop_sequence: null,
          usage: {
            input_tokens: 20,
            cache_creation_input_tokens: 0,
            cache_read_input_tokens: 5,
            output_tokens: 7,
          },
        },
      }
    );
  });
}

/** Chat Completions. Like a local server, it needs no key. */
export async function openAiStandIn(answer) {
  const server = await standIn(async (request) => {
    const { method, url, body } = request;
    if (method !== "POST" || url !== "/v1/chat/completions")
      return openAiError(404, "invalid_request_error", `Invalid URL (${method} ${url})`);
    const fault =
      unknownKey(body, ["model", "max_completion_tokens", "messages", "response_format"]) ||
      conversationFault(body, ["developer", "system", "user", "assistant"]) ||
      (body.response_format && openAiFormatFault(body.response_format.json_schema));
    if (fault) return openAiError(400, "invalid_request_error", fault);

    const { reply, text, ending } = await outcomeOf(answer, request);
    const said = ending === "refused" ? { content: null, refusal: text } : { content: text, refusal: null };
    const finish_reason = ending === "truncated" ? "length" : "stop";
    return (
      reply ?? {
        body: {
          id: "chatcmpl-B9MBs8CjcvOU2jLn4n570S5qMJKcT",
          object: "chat.completion",
          created: 1741569952,
          model: body.model,
          choices: [{ index: 0, message: { role: "assistant", ...said }, logprobs: null, finish_reason }],
          usage: { prompt_tokens: 25, completion_tokens: 7, total_tokens: 32 },
        },
      }
    );
  });
  return { ...server, url: `${server.url}/v1` };
}

async function outcomeOf(answer, request) {
  const given = await answer(request);
  return given[SPECIAL] ?? { text: JSON.stringify(given), ending: "complete" };
}

function unknownKey(object, known) {
  const key = Object.keys(object).find((name) => !known.includes(name));
  return key && `${key} is not permitted`;
}

function conversationFault({ model, messages }, roles) {
  if (!model) return "model is required";
  if (!messages?.length) return "at least one message is required";
  const isValid = ({ role, content }) => roles.includes(role) && content?.trim() && content.isWellFormed();
  return !messages.every(isValid) && "each message needs a known role and well-formed content";
}

function anthropicFormatFault({ type, schema }) {
  const parts = partsOf(schema);
  const optional = parts.flatMap(({ properties = {}, required = [] }) =>
    Object.keys(properties).filter((name) => !required.includes(name)),
  );
  return (
    (type !== "json_schema" && "output_config.format.type: Input should be 'json_schema'") ||
    (optional.length > 24 && "Schemas contains too many optional parameters") ||
    (parts.filter((part) => part.anyOf || Array.isArray(part.type)).length > 16 &&
      "Schemas contains too many parameters with union types") ||
    schemaFault(schema, { allRequired: false })
  );
}

function openAiFormatFault({ name = "", strict, schema }) {
  const enums = partsOf(schema).map((part) => part.enum ?? []);
  const isTooLarge =
    enums.flat().length > 1000 ||
    enums.some((values) => values.length > 250 && values.join("").length > 15_000);
  return (
    (!/^[\w-]{1,64}$/.test(name) && "Invalid 'response_format.json_schema.name'") ||
    (schema.type !== "object" && "schema must be a JSON Schema of 'type: \"object\"'") ||
    (strict && isTooLarge && "Too many enum values. Use 'strict: false' to opt out") ||
    (strict && schemaFault(schema, { allRequired: true }))
  );
}

function partsOf(schema) {
  const { properties = {}, anyOf = [], items = [] } = schema;
  return [schema, ...[Object.values(properties), anyOf, items].flat().flatMap(partsOf)];
}

/** Holds a schema to the keywords that both providers enforce. */
function schemaFault(schema, rules) {
  const { type, anyOf = [], items, properties = {}, required = [], additionalProperties } = schema;
  const isObject = [type].flat().includes("object");
  return (
    unknownKey(schema, [
      "type",
      "description",
      "enum",
      "anyOf",
      "items",
      "properties",
      "required",
      "additionalProperties",
    ]) ||
    (!type && anyOf.length === 0 && "schema must have a 'type' key") ||
    (isObject && additionalProperties !== false && "'additionalProperties' must be set to false") ||
    (rules.allRequired &&
      unknownKey(properties, required) &&
      "'required' must include every key in properties") ||
    [...Object.values(properties), ...anyOf, ...(items ? [items] : [])]
      .map((part) => schemaFault(part, rules))
      .find(Boolean)
  );
}
