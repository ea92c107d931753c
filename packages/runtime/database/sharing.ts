import type { Clock } from "../time/clock.ts";

// Two ways for many callers to share one trip to the database. Unlike a cache, neither gives a caller
// the result of work that began before its call.

/** The calls for one key in one turn of the event loop share a read. */
export function sharedRead<Value>(
  clock: Clock,
  read: (key: string) => Promise<Value>,
): (key: string) => Promise<Value> {
  const next = new Map<string, Promise<Value>>();
  return (key) => {
    let reading = next.get(key);
    if (!reading) {
      reading = new Promise<void>((resolve) => clock.soon(resolve)).then(() => {
        next.delete(key);
        return read(key);
      });
      next.set(key, reading);
    }
    return reading;
  };
}

/** Runs `work` once at a time. The calls that come during one run share the next. */
export function coalesced(work: () => Promise<void>): () => Promise<void> {
  let latest: Promise<unknown> = Promise.resolve();
  let next: Promise<void> | undefined;
  return () => {
    if (!next) {
      next = latest.then(() => {
        next = undefined;
        return work();
      });
      latest = next.catch(() => {});
    }
    return next;
  };
}
