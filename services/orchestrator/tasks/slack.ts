import { createHmac } from "node:crypto";
import { type Static, type TSchema, Type } from "@sinclair/typebox";
import { excerpt, expectShape, type JsonObject, Problem, stringifyJson } from "@waybill/protocol";
import {
  escapeForSlack,
  type HttpClient,
  parseBody,
  parseForm,
  SLACK_ANSWER_BUTTON,
  sameSecret,
} from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Tasks } from "./tasks.ts";

const REPLAY_WINDOW_MS = 300_000;
/** Slack shows an error unless its request is answered within three seconds. */
const RESPONSE_TIMEOUT_MS = 2000;

const Interaction = Type.Object({
  user: Type.Object({ id: Type.String() }),
  response_url: Type.Optional(Type.String()),
  actions: Type.Optional(
    Type.Array(Type.Object({ action_id: Type.Optional(Type.String()), value: Type.Optional(Type.String()) })),
  ),
});

const Button = Type.Object({
  tenant: Type.String(),
  taskId: Type.String(),
  choice: Type.Optional(Type.Unsafe<string | null>({ type: ["string", "null"] })),
});

/** Answers tasks for people who press the buttons that `task.notify` posted. */
export class SlackInteractions {
  readonly #context: OrchestratorContext;
  readonly #http: HttpClient;
  readonly #tasks: Tasks;

  constructor(context: OrchestratorContext, http: HttpClient, tasks: Tasks) {
    this.#context = context;
    this.#http = http;
    this.#tasks = tasks;
  }

  async receive(header: (name: string) => string | undefined, bytes: Uint8Array): Promise<void> {
    this.#verify(header("x-slack-request-timestamp") ?? "", header("x-slack-signature") ?? "", bytes);
    const payload = parseForm(bytes).get("payload");
    // Slack also calls to check the certificate, and tells of clicks on links.
    if (payload === null) return;
    const { user, actions, response_url: responseUrl } = this.#read(Interaction, payload);
    const pressed = actions?.find(({ action_id: id }) => id?.startsWith(SLACK_ANSWER_BUTTON));
    if (!pressed) return;
    const message = await this.#answer(user.id, this.#read(Button, pressed.value ?? ""));
    if (responseUrl) await this.#respond(responseUrl, message);
  }

  #verify(timestamp: string, signature: string, bytes: Uint8Array): void {
    const { settings, clock } = this.#context;
    if (!settings.slackSigningSecret)
      throw new Problem(
        "NOT_FOUND",
        "Slack's requests are not taken, because slackSigningSecret is not set.",
      );
    const digest = createHmac("sha256", settings.slackSigningSecret)
      .update(`v0:${timestamp}:`)
      .update(bytes)
      .digest("hex");
    if (!sameSecret(signature, `v0=${digest}`))
      throw new Problem("BAD_SIGNATURE", "X-Slack-Signature does not match the request.");
    if (!(Math.abs(clock.now() - Number(timestamp) * 1000) <= REPLAY_WINDOW_MS))
      throw new Problem("BAD_SIGNATURE", "X-Slack-Request-Timestamp is more than five minutes from now.");
  }

  #read<Schema extends TSchema>(schema: Schema, text: string): Static<Schema> {
    return expectShape(
      schema,
      parseBody(Buffer.from(text), this.#context.settings.maxDepth),
      "INVALID_REQUEST",
    );
  }

  /** Returns the message that tells how it went: in place of the buttons, or to that user alone. */
  async #answer(
    userId: string,
    { tenant, taskId, choice = null }: Static<typeof Button>,
  ): Promise<JsonObject> {
    const { slackUsers } = this.#context.settings;
    const name = (Object.hasOwn(slackUsers, userId) && slackUsers[userId]) || `slack:${userId}`;
    try {
      const { title } = await this.#tasks.resolve({ name, tenant, scopes: ["tasks:write"] }, taskId, {
        choice,
      });
      const text = `${plain(title)}\nAnswered by <@${userId}>${choice === null ? "" : `: ${plain(choice)}`}`;
      return { replace_original: true, text };
    } catch (error) {
      if (!(error instanceof Problem) || error.transient) throw error;
      return { replace_original: false, response_type: "ephemeral", text: plain(error.message) };
    }
  }

  /** A courtesy: the answer is stored whether or not Slack hears of it. */
  async #respond(url: string, message: JsonObject): Promise<void> {
    try {
      await this.#http.send({
        url: new URL(url),
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: stringifyJson(message),
        timeoutMs: RESPONSE_TIMEOUT_MS,
        maxResponseBytes: 65_536,
      });
    } catch (err) {
      this.#context.log.warn({ err }, "could not update the message in Slack");
    }
  }
}

function plain(text: string): string {
  return escapeForSlack(excerpt(text, 1000));
}
