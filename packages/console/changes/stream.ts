import { type Cancel, type Clock, sleep } from "@waybill/runtime";
import type { Topic } from "../contract.ts";
import { type Changes, GATHER_MS } from "./changes.ts";

/** Well inside the minute after which proxies drop a silent connection. */
const KEEP_ALIVE_MS = 15_000;

export interface Following {
  tenant: string;
  topics: Topic[];
  /** Asked before each frame, since a stream outlasts the check of its token. */
  isAllowed(): Promise<boolean>;
  signal: AbortSignal;
}

/**
 * Server-sent events whose data is a list of topics. The first names them all, for whatever happened before it.
 * A frame is made only when the socket has taken the one before, so a slow reader holds one set of topics.
 */
export function hintStream(changes: Changes, clock: Clock, following: Following): ReadableStream<Uint8Array> {
  const { tenant, topics, isAllowed, signal } = following;
  const pending = new Set(topics);
  let controller: ReadableStreamDefaultController<Uint8Array> | undefined;
  let leave: Cancel | undefined;
  let wake: Cancel | undefined;

  const release = (): void => {
    controller = undefined;
    leave?.();
    wake?.();
  };
  const end = (): void => {
    controller?.close();
    release();
  };
  const hint = (topic: Topic): void => {
    if (!topics.includes(topic)) return;
    pending.add(topic);
    wake?.();
  };
  const nextHint = (): Promise<void> =>
    new Promise((resolve) => {
      const cancel = clock.after(KEEP_ALIVE_MS, resolve);
      wake = () => resolve(cancel());
    });

  async function pull(): Promise<void> {
    if (signal.aborted) return end();
    // Joined at the first read, because the body of a reply to HEAD is neither read nor cancelled.
    if (!leave) leave = changes.add(tenant, { hint, end });
    else if (pending.size === 0) await nextHint();
    if (!controller) return;
    // Gathers a burst into one frame, and at first gives the other replicas time to hear of this reader.
    await sleep(clock, GATHER_MS / 4);
    if (!(await isAllowed().catch(() => false))) return end();
    const frame = pending.size > 0 ? `data: ${JSON.stringify([...pending])}` : ": keep-alive";
    pending.clear();
    controller?.enqueue(Buffer.from(`${frame}\n\n`));
  }

  signal.addEventListener("abort", end);
  const start = (given: typeof controller): void => {
    controller = given;
  };
  return new ReadableStream({ start, pull, cancel: release }, { highWaterMark: 0 });
}
