import { BATCH_HEADER, EVENT_BATCH_PATH, EVENTS_PATH } from "@waybill/protocol";
import { acceptedStatus, eventPoster, isSuccess, type Message } from "@waybill/runtime";
import type { ExecutorContext } from "../context.ts";

const BATCH_CHARACTERS = 256 * 1024;

interface Waiting {
  message: Message;
  traceparent: string;
  settle(status: Promise<number>): void;
}

/**
 * Posts events to an orchestrator in another process. Once that has said that it takes batches, the events of one
 * turn of the event loop share a request. One that has never said so gets each event alone.
 */
export class OrchestratorSender {
  readonly #context: ExecutorContext;
  readonly #post: Record<"event" | "copy" | "batch", ReturnType<typeof eventPoster>>;
  #takesBatches = false;
  #waiting: Waiting[] = [];
  #characters = 0;

  constructor(context: ExecutorContext, baseUrl: string) {
    const { settings, http } = context;
    const poster = (path: string): ReturnType<typeof eventPoster> =>
      eventPoster(baseUrl.replace(/\/+$/, "") + path, settings.token, settings, http);
    this.#context = context;
    this.#post = {
      event: poster(EVENTS_PATH),
      copy: poster(`${EVENTS_PATH}?copy=true`),
      batch: poster(EVENT_BATCH_PATH),
    };
  }

  send(message: Message, traceparent: string): Promise<number> {
    if (!this.#takesBatches) return this.#sendAlone(message, traceparent);
    if (this.#characters + message.body.length > BATCH_CHARACTERS) this.#flush();
    if (this.#waiting.length === 0) this.#context.clock.soon(() => this.#flush());
    this.#characters += message.body.length;
    return new Promise((settle) => this.#waiting.push({ message, traceparent, settle }));
  }

  async #sendAlone({ kind, body }: Message, traceparent: string): Promise<number> {
    const response = await this.#post[kind === "copy" ? "copy" : "event"](body, traceparent);
    this.#takesBatches = BATCH_HEADER in response.headers;
    return acceptedStatus(response);
  }

  #flush(): void {
    const batch = this.#waiting;
    this.#waiting = [];
    this.#characters = 0;
    const posted = batch.length > 1 ? this.#post.batch(bodyOf(batch)) : Promise.resolve(undefined);
    // After a refusal each goes alone, so that only the one at fault fails, and with its own reason.
    for (const { message, traceparent, settle } of batch)
      settle(
        posted.then((response) =>
          response && isSuccess(response) ? response.status : this.#sendAlone(message, traceparent),
        ),
      );
  }
}

/** Put together as text, so that each envelope keeps its bytes. */
function bodyOf(batch: Waiting[]): string {
  const items = batch.map(
    ({ message: { kind, body }, traceparent }) =>
      `{"copy":${kind === "copy"},"traceparent":${JSON.stringify(traceparent)},"event":${body}}`,
  );
  return `{"events":[${items.join(",")}]}`;
}
