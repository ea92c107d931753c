import { isJsonObject, type Json, type JsonObject } from "@waybill/protocol";
import type { Settings } from "@waybill/runtime";

export type Tier = Settings["llmTiers"][number];

export interface Question {
  model: string;
  system: string;
  prompt: string;
  /** Of the answer, within the subset that providers can enforce. Left out if it has no such form. */
  schema: JsonObject | undefined;
  maxTokens: number;
}

export type Usage = { inputTokens: number; outputTokens: number };

export interface Completion {
  ending: "complete" | "truncated" | "refused";
  /** The answer, or the reason for a refusal. */
  text: string;
  model: string | undefined;
  usage: Usage;
}

/** One vendor's wire format. It does no I/O. */
export interface Provider {
  /** As the vendor's own clients take it, so that a gateway's instructions apply unchanged. */
  baseUrl: string;
  path: string;
  headers(apiKey: string | undefined): Record<string, string>;
  body(question: Question): JsonObject;
  /** Undefined if the body is not a completion. */
  read(body: JsonObject): Completion | undefined;
  /** Given the `error` of a reply. A spent quota can share its status with a rate limit, but waiting does not help. */
  isOutOfQuota(error: JsonObject): boolean;
}

// Gateways and local servers leave fields out, so a reply is read leniently.

export const objectOf = (value: Json | undefined): JsonObject => (isJsonObject(value) ? value : {});
export const textOf = (value: Json | undefined): string | undefined =>
  typeof value === "string" && value !== "" ? value : undefined;
export const countOf = (value: Json | undefined): number => (typeof value === "number" ? value : 0);

/** The text of a list of content blocks, without those of other types, such as the model's thinking. */
export function textOfBlocks(blocks: Json[]): string {
  return blocks
    .map(objectOf)
    .map(({ type, text }) => (type === "text" ? (textOf(text) ?? "") : ""))
    .join("");
}
