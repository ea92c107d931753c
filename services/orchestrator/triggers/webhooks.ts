import { createHash, createHmac } from "node:crypto";
import { type Static, Type } from "@sinclair/typebox";
import { describeThrown, field, type Json, Problem } from "@waybill/protocol";
import { parseBody, parseForm, sameSecret, toTextColumn } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Trigger } from "../definitions/compile/triggers.ts";
import type { Versions } from "../definitions/versions.ts";
import type { Starts } from "../executions/starts.ts";
import { react, TRIGGER_ACTOR } from "./react.ts";

type WebhookTrigger = Extract<Trigger, { kind: "webhook" }>;
type Headers = Record<string, string>;

export const WebhookReceipt = Type.Object(
  { executionId: field.nullable(Type.String({ description: "Null if the trigger's `if` was false." })) },
  { title: "WebhookReceipt" },
);
export type WebhookReceipt = Static<typeof WebhookReceipt>;

/** Starts workflows for requests that carry no token but are signed with a trigger's secret. */
export class Webhooks {
  readonly #context: OrchestratorContext;
  readonly #versions: Versions;
  readonly #starts: Starts;

  constructor(context: OrchestratorContext, versions: Versions, starts: Starts) {
    this.#context = context;
    this.#versions = versions;
    this.#starts = starts;
  }

  async receive(
    tenant: string,
    workflow: string,
    headers: Headers,
    bytes: Uint8Array,
  ): Promise<WebhookReceipt> {
    const latest = await this.#versions.find(toTextColumn(tenant), workflow, undefined);
    const triggers = latest ? (await this.#versions.compiled({ ...latest, workflow })).triggers : [];
    const trigger = triggers.find((candidate) => candidate.kind === "webhook");
    if (!trigger) throw new Problem("NOT_FOUND", "There is no webhook at this address.");
    await verify(trigger, this.#secretOf(trigger, workflow), headers, bytes);

    const input = react(this.#context, trigger, { body: this.#bodyOf(headers, bytes), headers });
    if (input === undefined) return { executionId: null };
    const id = headers[(trigger.header ? trigger.idHeader : "webhook-id")?.toLowerCase() ?? ""];
    const { state } = await this.#starts.start({
      tenant,
      workflow,
      input,
      actor: TRIGGER_ACTOR,
      traceparent: headers.traceparent,
      idempotencyKey: id ? `webhook:${createHash("sha256").update(id).digest("hex")}` : null,
      trigger: { type: "webhook", id: id ?? "" },
    });
    return { executionId: state.execution.id };
  }

  /** With no secret, an empty key would let anybody sign. */
  #secretOf({ secret }: WebhookTrigger, workflow: string): string {
    const { env, log } = this.#context;
    try {
      const value = secret.evaluate({ env });
      if (typeof value === "string" && value !== "") return value;
    } catch {
      // The variable is not set.
    }
    log.error({ workflow }, "the webhook's secret is empty, or its variable is not set or not allowed");
    throw new Problem("INTERNAL", "The webhook has no secret on this server.");
  }

  #bodyOf(headers: Headers, bytes: Uint8Array): Json {
    if (bytes.length === 0) return null;
    // curl labels JSON as a form unless told otherwise.
    const isForm =
      /x-www-form-urlencoded/.test(headers["content-type"] ?? "") &&
      /^[\w%+.*-]+=/.test(Buffer.from(bytes.subarray(0, 256)).toString("latin1"));
    return isForm ? Object.fromEntries(parseForm(bytes)) : parseBody(bytes, this.#context.settings.maxDepth);
  }
}

async function verify(
  { header, prefix }: WebhookTrigger,
  secret: string,
  headers: Headers,
  bytes: Uint8Array,
): Promise<void> {
  if (header) {
    const sent = headers[header.toLowerCase()] ?? "";
    const given = sent.startsWith(prefix) ? sent.slice(prefix.length) : sent;
    const digest = createHmac("sha256", secret).update(bytes).digest();
    if (
      sameSecret(given.toLowerCase(), digest.toString("hex")) ||
      sameSecret(given, digest.toString("base64"))
    )
      return;
    throw new Problem(
      "BAD_SIGNATURE",
      `The header ${header} must hold the HMAC-SHA256 of the body, in hex or base64.`,
    );
  }
  const { Webhook } = await import("standardwebhooks");
  try {
    const verifier = secret.startsWith("whsec_")
      ? new Webhook(secret)
      : new Webhook(Buffer.from(secret), { format: "raw" });
    verifier.verify(bytes, headers, { jsonParse: false });
  } catch (error) {
    throw new Problem(
      "BAD_SIGNATURE",
      `The request is not signed as Standard Webhooks asks: ${describeThrown(error)}.`,
    );
  }
}
