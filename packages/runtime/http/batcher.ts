import { BATCH_HEADER, MAX_BATCH } from "@waybill/protocol";
import type { Clock } from "../time/clock.ts";
import type { HttpResponse } from "./client.ts";

const BATCH_CHARACTERS = 256 * 1024;
/** After a batch has come to nothing. A gateway may pass on the offer and not the route. */
const PAUSE_MS = 60_000;

/** Whether the status says nothing about the batch itself, so that each item would get the same alone. */
export function refusesEach(status: number): boolean {
  return status === 401 || status === 429 || status === 503;
}

export interface Batching<Item, Answer> {
  alone(item: Item): Promise<Answer>;
  /** An item that gets no answer here is sent alone, so that only one at fault fails, and with its own reason. */
  together(items: Item[]): Promise<(Answer | undefined)[]>;
}

/**
 * Lets what is sent in one turn of the event loop share a request, once the receiver has said that it takes
 * batches. A stranger that speaks only the protocol never sees one.
 */
export class Batcher<Item, Answer> {
  readonly #clock: Clock;
  readonly #batching: Batching<Item, Answer>;
  #offered = false;
  #pausedUntil = 0;
  #waiting: { item: Item; settle(answer: Promise<Answer>): void }[] = [];
  #characters = 0;

  constructor(clock: Clock, batching: Batching<Item, Answer>) {
    this.#clock = clock;
    this.#batching = batching;
  }

  /** Give it each response to an item that went alone. */
  hear({ headers }: HttpResponse): void {
    this.#offered = headers[BATCH_HEADER] === "true";
  }

  send(item: Item, characters: number): Promise<Answer> {
    if (!this.#offered || this.#clock.now() < this.#pausedUntil) return this.#batching.alone(item);
    if (this.#characters + characters > BATCH_CHARACTERS || this.#waiting.length === MAX_BATCH) this.#flush();
    if (this.#waiting.length === 0) this.#clock.soon(() => this.#flush());
    this.#characters += characters;
    return new Promise((settle) => this.#waiting.push({ item, settle }));
  }

  #flush(): void {
    const batch = this.#waiting;
    this.#waiting = [];
    this.#characters = 0;
    const items = batch.map(({ item }) => item);
    const answers = items.length > 1 ? this.#together(items) : Promise.resolve([]);
    for (const [index, { item, settle }] of batch.entries())
      settle(answers.then((all) => all[index] ?? this.#batching.alone(item)));
  }

  async #together(items: Item[]): Promise<(Answer | undefined)[]> {
    let answers: (Answer | undefined)[] = [];
    try {
      answers = await this.#batching.together(items);
      return answers;
    } finally {
      if (answers.length === 0) this.#pausedUntil = this.#clock.now() + PAUSE_MS;
    }
  }
}
