import type { Lease } from "../leases.ts";
import type { Message } from "./message.ts";

/** A message that this process has claimed. */
export interface Parcel extends Lease {
  message: Message;
  attempts: number;
  /** The stored log of those attempts. */
  log: string | null;
  /** Set when the lease is lost before the message has left. */
  dropped: boolean;
}

/** Neither of these rejects. */
export interface LaneWork {
  claim(limit: number): Promise<Parcel[]>;
  deliver(parcel: Parcel): Promise<void>;
}

const MAX_QUEUED = 1024;
const MAX_QUEUED_CHARACTERS = 16 * 1024 * 1024;

/** The traffic to one destination, so that a slow receiver holds up only its own messages. */
export class Lane {
  readonly #concurrency: number;
  readonly #work: LaneWork;
  readonly #batchSize: number;
  readonly #queue: Parcel[] = [];
  #queuedCharacters = 0;
  #sending = 0;
  #claiming = false;
  #backlog = false;

  constructor(concurrency: number, work: LaneWork, batchSize: number) {
    this.#concurrency = concurrency;
    this.#work = work;
    this.#batchSize = batchSize;
  }

  /** Whether a new message may come straight from its commit. If not, it waits its turn on disk. */
  get hasRoom(): boolean {
    return (
      !this.#backlog && this.#queue.length < MAX_QUEUED && this.#queuedCharacters < MAX_QUEUED_CHARACTERS
    );
  }

  get idle(): boolean {
    return this.#sending === 0 && !this.#claiming && this.#queue.length === 0;
  }

  push(parcel: Parcel): void {
    this.#queue.push(parcel);
    this.#queuedCharacters += parcel.message.body.length;
    this.#pump();
  }

  /** There may be due rows in the table. */
  wake(): void {
    this.#backlog = true;
    this.#pump();
  }

  #pump(): void {
    while (this.#sending < this.#concurrency) {
      const parcel = this.#queue.shift();
      if (!parcel) break;
      this.#queuedCharacters -= parcel.message.body.length;
      if (!parcel.dropped) void this.#send(parcel);
    }
    const hungry = this.#queue.length < this.#batchSize && this.#queuedCharacters < MAX_QUEUED_CHARACTERS;
    if (this.#backlog && hungry && !this.#claiming) void this.#claim();
  }

  async #send(parcel: Parcel): Promise<void> {
    this.#sending++;
    await this.#work.deliver(parcel);
    this.#sending--;
    this.#pump();
  }

  async #claim(): Promise<void> {
    this.#claiming = true;
    this.#backlog = false;
    // Enough to fill the free slots, so that a backlog drains as fast as the receiver takes it.
    const limit = Math.max(this.#batchSize, Math.min(this.#concurrency - this.#sending, 256));
    const parcels = await this.#work.claim(limit);
    this.#backlog ||= parcels.length === limit;
    for (const parcel of parcels) this.push(parcel);
    this.#claiming = false;
    this.#pump();
  }
}
