import { useLayoutEffect, useState } from "preact/hooks";
import type { Topic } from "../../contract.ts";
import { hints, Refusal } from "./api.ts";
import { connection } from "./live.ts";

/** Hints may be lost, and some things change with time alone. */
const POLL_MS = { live: 30_000, lost: 5000 };

export interface Query<Data> {
  /** The last that was read. It stays when a later read fails. */
  data?: Data;
  error?: Refusal;
}

export interface QueryOptions {
  /** Reads afresh when this changes. */
  key?: string;
  /** The least time between two reads. */
  restMs?: number;
  pollMs?: number;
}

/** Reads now, and again on each hint: one read at a time, with a rest that grows if the server is slow. */
export function useQuery<Data>(
  load: (previous: Data | undefined) => Promise<Data>,
  topics: Topic[],
  { key = "", restMs = 300, pollMs = POLL_MS.live }: QueryOptions = {},
): Query<Data> {
  const [state, setState] = useState<Query<Data> & { key?: string }>({});
  useLayoutEffect(() => {
    let data: Data | undefined;
    let timer: number | undefined;
    let [isBusy, isStale, isOver] = [false, false, false];

    async function read(): Promise<void> {
      isStale = true;
      if (isBusy || (data !== undefined && document.hidden)) return;
      [isBusy, isStale] = [true, false];
      clearTimeout(timer);
      const began = performance.now();
      let error: Refusal | undefined;
      try {
        data = await load(data);
      } catch (thrown) {
        error = Refusal.from(thrown);
        if (error.code === "NOT_FOUND") data = undefined;
      }
      if (isOver) return;
      setState({ key, data, error });
      timer = setTimeout(rested, Math.max(restMs, Math.min(2 * (performance.now() - began), POLL_MS.lost)));
    }
    function rested(): void {
      isBusy = false;
      if (isStale) void read();
      else timer = setTimeout(read, connection.get() === "lost" ? POLL_MS.lost : pollMs);
    }

    void read();
    const stops = [
      hints.subscribe((changed) => changed.some((topic) => topics.includes(topic)) && read()),
      connection.subscribe((now) => now === "lost" && read()),
    ];
    return () => {
      isOver = true;
      clearTimeout(timer);
      for (const stop of stops) stop();
    };
  }, [key]);
  return state.key === key ? state : {};
}
