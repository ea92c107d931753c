import { Problem } from "@waybill/protocol";
import type { Cancel } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { readSlice, type Selection } from "./reading.ts";
import type { Standing } from "./standing.ts";
import type { Wording } from "./wording.ts";

const CHUNK = { limit: 500, maxCharacters: 256 * 1024 };
const CHECK_MS = 1000;
/** Well inside the minute after which proxies drop a silent connection. */
const KEEP_ALIVE_MS = 15_000;
/** Of what `push` has been given and the reader has not taken. */
const MAX_BACKLOG_BYTES = 64 * 1024 * 1024;

export interface Following extends Pick<Selection, "tenant" | "after" | "types"> {
  stands: Standing;
  wording: Wording;
  onEnd?(): void;
}

/**
 * One reader's events. The feed is never pushed: a chunk is read from the store when the socket has
 * taken the one before, so a slow reader holds one chunk and its backlog stays on disk.
 */
export class EventStream {
  readonly body: ReadableStream<Uint8Array>;
  readonly #context: OrchestratorContext;
  readonly #following: Following;
  readonly #onEnd: () => void;
  /** Absent once the stream has ended. */
  #controller: ReadableStreamDefaultController<Uint8Array> | undefined;
  #position: number;
  #unread = true;
  #sentAt = 0;
  #resume: (() => void) | undefined;
  #cancelCheck: Cancel;

  constructor(context: OrchestratorContext, following: Following, onEnd: () => void) {
    this.#context = context;
    this.#following = following;
    this.#onEnd = onEnd;
    this.#position = following.after;
    this.body = new ReadableStream(
      {
        start: (controller) => {
          this.#controller = controller;
        },
        pull: () => this.#pull().catch((error: unknown) => this.#fail(error)),
        cancel: () => void this.#release(),
      },
      { highWaterMark: 0, size: (chunk) => chunk.length },
    );
    this.#send(following.wording.opening(this.#position));
    this.#cancelCheck = context.clock.after(CHECK_MS, () => void this.#check());
  }

  wake(): void {
    this.#unread = true;
    this.#resume?.();
  }

  /** Sends something that is not from the feed. It waits in memory, so a reader far behind is let go. */
  push(text: string): void {
    if ((this.#controller?.desiredSize ?? 0) < -MAX_BACKLOG_BYTES) this.end();
    else this.#send(text);
  }

  end(): void {
    this.#release()?.close();
  }

  async #pull(): Promise<void> {
    const { db, clock } = this.#context;
    const { wording } = this.#following;
    while (this.#controller) {
      if (clock.now() - this.#sentAt >= KEEP_ALIVE_MS) return this.#send(wording.keepAlive(this.#position));
      if (!this.#unread) {
        await new Promise<void>((resolve) => {
          this.#resume = resolve;
        });
        continue;
      }
      this.#unread = false;
      // SQLite answers at once, so a long backlog would otherwise keep the event loop to itself.
      await new Promise<void>((resolve) => clock.soon(resolve));
      const { entries, through, more } = await readSlice(db, {
        ...this.#following,
        ...CHUNK,
        after: this.#position,
      });
      this.#position = through;
      this.#unread ||= more;
      const text = entries.length > 0 ? await wording.events(entries) : "";
      if (text) return this.#send(text);
    }
  }

  /** Runs whether or not the reader is reading. It is also the poll behind a lost hint. */
  async #check(): Promise<void> {
    try {
      if (!(await this.#following.stands()))
        throw new Problem(
          "UNAUTHENTICATED",
          "This stream's access has ended. Connect again with a valid token.",
        );
    } catch (error) {
      return this.#fail(error);
    }
    if (!this.#controller) return;
    const { db, clock } = this.#context;
    // The body of a reply to HEAD is dropped without being read or cancelled.
    if (!this.body.locked && clock.now() - this.#sentAt >= KEEP_ALIVE_MS) return this.end();
    this.#unread ||= db.replicas !== undefined;
    this.#resume?.();
    this.#cancelCheck = clock.after(CHECK_MS, () => void this.#check());
  }

  #fail(err: unknown): void {
    if (err instanceof Problem) this.#send(this.#following.wording.problem(err));
    else this.#context.log.error({ err, tenant: this.#following.tenant }, "an event stream failed");
    this.end();
  }

  #send(text: string): void {
    this.#sentAt = this.#context.clock.now();
    this.#controller?.enqueue(Buffer.from(text));
  }

  #release(): ReadableStreamDefaultController<Uint8Array> | undefined {
    const controller = this.#controller;
    if (!controller) return undefined;
    this.#controller = undefined;
    this.#cancelCheck();
    this.#resume?.();
    this.#onEnd();
    this.#following.onEnd?.();
    return controller;
  }
}
