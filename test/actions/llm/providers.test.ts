import { describe, expect, test } from "vitest";
import { executor, received } from "../../executor/support.ts";
import { eventually, hang } from "../../support/index.ts";
import {
  anthropicError,
  anthropicStandIn,
  httpReply,
  modelText,
  openAiError,
  openAiStandIn,
} from "./stand-ins.ts";

const KEY = "sk-marker-0f9e8d7c6b5a";

const ACTIONS = [
  ["llm.classify", { categories: ["spam", "ham"] }, { category: "ham" }],
  ["llm.draft", {}, { subject: "Hello", text: "Dear Ada" }],
  ["llm.decide", { options: ["refund", "deny"] }, { decision: "deny", reasoning: "Too late" }],
  ["llm.analyze", {}, { analysis: "All is well" }],
];

const PROVIDERS = {
  anthropic: {
    start: anthropicStandIn,
    keyHeader: { "x-api-key": KEY },
    rateLimit: anthropicError(429, "rate_limit_error", "Too many requests"),
    overload: anthropicError(529, "overloaded_error", "Overloaded"),
    badKey: anthropicError(401, "authentication_error", `invalid x-api-key ${KEY}`),
    noModel: anthropicError(404, "not_found_error", "model: small"),
    quotas: [
      anthropicError(402, "billing_error", "Check your payment details"),
      anthropicError(400, "invalid_request_error", "Your credit balance is too low to access the API"),
      anthropicError(429, "rate_limit_error", "Spend cap", {
        details: { error_code: "enforced_spend_limit_reached" },
      }),
    ],
  },
  openai: {
    start: openAiStandIn,
    keyHeader: { authorization: `Bearer ${KEY}` },
    rateLimit: openAiError(429, "requests", "Rate limit reached", "rate_limit_exceeded"),
    overload: openAiError(503, "server_error", "The engine is currently overloaded"),
    badKey: openAiError(
      401,
      "invalid_request_error",
      `Incorrect API key provided: ${KEY}`,
      "invalid_api_key",
    ),
    noModel: openAiError(404, "invalid_request_error", "The model does not exist", "model_not_found"),
    quotas: [
      openAiError(429, "insufficient_quota", "You exceeded your current quota", "insufficient_quota"),
      openAiError(429, "invalid_request_error", "Limit reached", "project_spend_limit_exceeded"),
    ],
  },
};

describe.each(Object.entries(PROVIDERS))("%s", (provider, vendor) => {
  async function setUp() {
    let next = {};
    const model = await vendor.start(() => next);
    const tier = { name: "fast", provider, model: "small", url: model.url, apiKey: "${{ env.KEY }}" };
    const api = await executor({ llmTiers: [tier], breakerThreshold: 100 }, { env: { KEY } });
    const willAnswer = (answer) => {
      next = answer;
    };
    const ask = (answer, action = "llm.draft", input = {}) => {
      willAnswer(answer);
      return api.outcome(action, { prompt: "Go", ...input });
    };
    return { api, model, ask, willAnswer };
  }

  test("each action returns the answer with its confidence and usage", async () => {
    const { model, ask } = await setUp();
    for (const [action, input, answer] of ACTIONS) {
      const { result, error } = await ask({ ...answer, confidence: 0.9, tier: "forged" }, action, input);
      const usage = { inputTokens: 25, outputTokens: 7 };
      expect(error ?? result).toEqual({ ...answer, confidence: 0.9, tier: "fast", model: "small", usage });
    }
    expect(model.requests[0].headers).toMatchObject(vendor.keyHeader);
  });

  test("a failure says whether a retry can help, and hides the key", async () => {
    const { api, ask } = await setUp();
    const cases = [
      [httpReply(vendor.overload), "LLM_UNAVAILABLE", true],
      [httpReply({ status: 502, body: "<h1>Bad gateway</h1>" }), "LLM_UNAVAILABLE", true],
      [httpReply({ status: 409 }), "LLM_UNAVAILABLE", true],
      [httpReply({ status: 500, headers: { "x-should-retry": "false" } }), "LLM_UNAVAILABLE", false],
      [httpReply({ status: 400, headers: { "x-should-retry": "true" } }), "LLM_BAD_REQUEST", true],
      [httpReply(vendor.noModel), "LLM_BAD_REQUEST", false],
      [httpReply({ status: 307, headers: { location: "/elsewhere" } }), "LLM_BAD_REQUEST", false],
      ...vendor.quotas.map((reply) => [httpReply(reply), "LLM_QUOTA_EXHAUSTED", false]),
      [httpReply({ body: "Welcome to nginx" }), "BAD_REPLY", false],
      [modelText('{"text": "Dear', "truncated"), "LLM_TRUNCATED", false],
      [modelText("I cannot help with that.", "refused"), "LLM_REFUSED", false],
      [modelText("Sure! Here it is."), "OUTPUT_INVALID", true],
      [{ text: "Hi", confidence: 90 }, "OUTPUT_INVALID", true],
    ];
    for (const [answer, code, retryable] of cases)
      expect((await ask(answer)).error).toMatchObject({ code, retryable });

    expect((await ask(modelText("Against policy.", "refused"))).error.message).toContain("Against policy.");

    for (const [headers, retryAfterMs] of [
      [{ "retry-after": "7" }, 7000],
      [{ "retry-after": "7", "retry-after-ms": "6500" }, 6500],
      [{ "retry-after": "Tue, 01 Jan 2030 00:01:00 GMT", date: "Tue, 01 Jan 2030 00:00:00 GMT" }, 60_000],
    ]) {
      const { error } = await ask(httpReply({ ...vendor.rateLimit, headers }));
      expect(error).toMatchObject({ code: "LLM_RATE_LIMITED", retryable: true, details: { retryAfterMs } });
    }
    for (const [action, input] of ACTIONS) {
      const { error } = await ask(httpReply(vendor.badKey), action, input);
      expect(error).toMatchObject({ code: "LLM_UNAUTHORIZED", retryable: false });
      expect(error.message).toContain("[redacted]");
    }
    expect(JSON.stringify(await api.runs())).not.toContain(KEY);
  });

  test("a timeout or a cancel ends each action's request", async () => {
    const { api, model, ask, willAnswer } = await setUp();
    for (const [index, [action, input]] of ACTIONS.entries()) {
      willAnswer(hang());
      const { runId } = await api.begin(action, { prompt: "Go", ...input });
      await received(model, index + 1);
      await api.cancel(runId);
      expect((await api.runEnded(runId)).status).toBe("CANCELLED");
    }
    for (const [action, input] of ACTIONS) {
      const { error } = await ask(hang(), action, { ...input, timeout: 30 });
      expect(error).toMatchObject({ code: "TIMEOUT", retryable: true });
    }
    await eventually(() => expect(model.requests.filter(({ aborted }) => !aborted)).toEqual([]));
  });

  test("a schema is enforced by the provider while it can be, and by Waybill past that", async () => {
    const { model, ask } = await setUp();
    const names = (length, prefix = "f") => Array.from({ length }, (_, n) => `${prefix}${n}`);
    const record = (keys, type, required = keys) => ({
      type: "object",
      properties: Object.fromEntries(keys.map((key) => [key, { type }])),
      required,
    });
    const nulls = (keys) => Object.fromEntries(keys.map((key) => [key, null]));
    const choice = (values) => ({ type: "object", properties: { f0: { enum: values } }, required: ["f0"] });
    const long = names(251, "x".repeat(60));
    const nested = (depth) =>
      names(depth).reduce((f0) => ({ ...record(["f0"]), properties: { f0 } }), { type: "null" });
    const deep = (depth) => names(depth).reduce((f0) => ({ f0 }), null);
    const cases = [
      [record(names(24), "string", []), { f0: "a" }, ["anthropic"]],
      [record(names(25), "string", []), { f0: "a" }, []],
      [record(names(16), ["string", "null"]), nulls(names(16)), ["anthropic", "openai"]],
      [record(names(17), ["string", "null"]), nulls(names(17)), ["openai"]],
      [choice(names(1001)), { f0: "f7" }, ["anthropic"]],
      [choice(long), { f0: long[0] }, ["anthropic"]],
      [nested(10), deep(10), ["anthropic", "openai"]],
      [nested(11), deep(11), ["anthropic"]],
      [{ anyOf: [record(["f0"], "string"), record(["f1"], "string")] }, { f1: "a" }, ["anthropic"]],
    ];
    for (const [schema, data, enforcers] of cases) {
      const { result, error } = await ask(data, "llm.extract", { schema });
      expect(error ?? result.data).toEqual(data);
      const { output_config, response_format } = model.requests.at(-1).body;
      expect(Boolean(output_config ?? response_format?.json_schema.strict)).toBe(
        enforcers.includes(provider),
      );
      expect((await ask({ f0: 1 }, "llm.extract", { schema })).error.code).toBe("OUTPUT_INVALID");
    }
  });

  test("llm.analyze takes any schema, and checks what the provider cannot", async () => {
    const { ask } = await setUp();
    const analyze = (schema, analysis) => ask({ analysis, confidence: 1 }, "llm.analyze", { schema });
    const properties = {
      score: { type: "integer", maximum: 10 },
      tags: { type: "array", items: { enum: ["a", "b"] }, maxItems: 2 },
      note: { anyOf: [{ type: "string", format: "email" }, { type: "null" }] },
    };
    const full = { score: 3, tags: ["a"], note: null };
    for (const required of [["score"], Object.keys(properties)]) {
      const schema = { type: "object", properties, required };
      expect((await analyze(schema, full)).result.analysis).toEqual(full);
      expect((await analyze(schema, { ...full, score: 11 })).error.message).toContain("/analysis/score");
    }

    // No provider enforces a map or a recursive schema, so these travel as JSON text.
    const tree = {
      type: "object",
      additionalProperties: { $ref: "#/$defs/n" },
      $defs: { n: { type: "number" } },
    };
    expect((await analyze(tree, '{"a": 1}')).result.analysis).toEqual({ a: 1 });
    for (const wrong of ['{"a": "one"}', "{"])
      expect((await analyze(tree, wrong)).error.code).toBe("OUTPUT_INVALID");
  });
});
