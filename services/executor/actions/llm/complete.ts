import { excerpt, FailureError, failure, type JsonObject, stringifyJson } from "@waybill/protocol";
import type { ActionContext } from "../action.ts";
import type { DecodedResponse } from "../http/encode.ts";
import { endpoint, postJson, type Timeout } from "../http/post-json.ts";
import { isTransient, retryAfter } from "../http/send.ts";
import { anthropic } from "./anthropic.ts";
import { openai } from "./openai.ts";
import { type Completion, objectOf, type Provider, type Question, type Tier, textOf } from "./provider.ts";

const PROVIDERS: Record<Tier["provider"], Provider> = { anthropic, openai };
/** The providers' own clients let this header overrule the status. */
const RETRY_ADVICE = new Map<unknown, boolean>([
  ["true", true],
  ["false", false],
]);

export function urlOf({ provider, url }: Tier): URL {
  const { baseUrl, path } = PROVIDERS[provider];
  return endpoint(url ?? baseUrl, path);
}

/** One request to a tier's model. Throws a `FailureError` unless the model answered in full. */
export async function complete(
  tier: Tier,
  question: Question,
  timeout: Timeout,
  context: ActionContext,
): Promise<Completion> {
  const provider = PROVIDERS[tier.provider];
  const apiKey = tier.apiKey && (await context.secrets.credential(tier.apiKey)).trim();
  const request = {
    url: urlOf(tier),
    headers: provider.headers(apiKey),
    body: provider.body(question),
    timeout,
  };
  const response = await postJson(request, context);
  if (response.status >= 300) throw rejection(tier, response);

  const completion = provider.read(objectOf(response.body));
  if (!completion) {
    const message = `${label(tier)} answered with no completion; check its provider and url in llmTiers`;
    throw new FailureError(
      failure("BAD_REPLY", message, { body: excerpt(stringifyJson(response.body), 500) }),
    );
  }
  const { ending, text, usage } = completion;
  const final = (code: string, message: string): FailureError =>
    new FailureError({ code, message, retryable: false, details: { tier: tier.name, usage } });
  if (ending === "truncated") {
    const advice = `raise maxTokens (now ${question.maxTokens}) or shorten the prompt`;
    throw final("LLM_TRUNCATED", `${label(tier)} ran out of tokens before its answer ended; ${advice}`);
  }
  if (ending === "refused")
    throw final("LLM_REFUSED", `${label(tier)} refused to answer${text && `: ${excerpt(text, 500)}`}`);
  return completion;
}

export function label({ name, model }: Tier): string {
  return `The model ${model} (tier ${name})`;
}

function rejection(tier: Tier, response: DecodedResponse): FailureError {
  const { status, body } = response;
  const { error } = objectOf(body);
  const said = textOf(objectOf(error).message) ?? textOf(error) ?? textOf(body) ?? stringifyJson(body);
  const { code, retryable, advice } = diagnose(status, objectOf(error), PROVIDERS[tier.provider]);
  return new FailureError({
    code,
    message: `${label(tier)} answered ${status}: ${excerpt(said, 500)}${advice ? ` (${advice})` : ""}`,
    retryable: RETRY_ADVICE.get(response.headers["x-should-retry"]) ?? retryable,
    details: { tier: tier.name, status, ...retryAfter(response) },
  });
}

function diagnose(
  status: number,
  error: JsonObject,
  provider: Provider,
): { code: string; retryable: boolean; advice?: string } {
  if (status === 402 || provider.isOutOfQuota(error))
    return { code: "LLM_QUOTA_EXHAUSTED", retryable: false, advice: "add credit or raise the spend limit" };
  if (status === 401 || status === 403)
    return { code: "LLM_UNAUTHORIZED", retryable: false, advice: "check the tier's apiKey in llmTiers" };
  if (status === 429) return { code: "LLM_RATE_LIMITED", retryable: true };
  // 409 is a lock that timed out on their side.
  if (isTransient(status) || status === 409) return { code: "LLM_UNAVAILABLE", retryable: true };
  return { code: "LLM_BAD_REQUEST", retryable: false, advice: "check the input, and the tier in llmTiers" };
}
