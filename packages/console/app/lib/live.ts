import { ALL_TOPICS, type Topic } from "../../contract.ts";
import { hints, send } from "./api.ts";
import { BASE } from "./session.ts";
import { store } from "./store.ts";

const RETRY_MS = { first: 500, longest: 10_000 };
/** The server sends something every 15 s, so this much silence is a dead connection. */
const SILENCE_MS = 40_000;

export const connection = store<"connecting" | "live" | "lost">("connecting");

/** What the tab that holds the stream tells the others, or a new tab's request to be told. */
type News = { live: boolean; topics: Topic[] } | "ask";

/**
 * Keeps `hints` coming for a tenant until the returned function is called. A browser has six connections to a host, so
 * the visible tabs elect one to hold the stream, and hidden tabs hold none.
 */
export function followChanges(tenant: string): () => void {
  const name = `waybill-changes:${BASE.pathname}:${tenant}`;
  const channel = new BroadcastChannel(name);
  let turn = new AbortController();
  let leading: AbortSignal | undefined;

  const hear = (live: boolean, topics: Topic[]): void => {
    connection.set(live ? "live" : "lost");
    hints.set(topics);
  };
  channel.onmessage = ({ data }: MessageEvent<News>) => {
    if (data !== "ask") hear(data.live, data.topics);
    else if (leading && !leading.aborted && connection.get() === "live")
      channel.postMessage({ live: true, topics: [] } satisfies News);
  };

  async function lead(signal: AbortSignal): Promise<void> {
    leading = signal;
    const tell = (live: boolean, topics: Topic[]): void => {
      if (signal.aborted) return;
      hear(live, topics);
      channel.postMessage({ live, topics } satisfies News);
    };
    for (let pause = RETRY_MS.first; !signal.aborted; pause = Math.min(2 * pause, RETRY_MS.longest)) {
      await readStream(tenant, signal, (topics) => {
        pause = RETRY_MS.first;
        tell(true, topics);
      }).catch(() => {});
      tell(false, []);
      // Cut short when the turn ends, so that another tab can take over at once.
      if (!signal.aborted)
        await new Promise((resolve) => {
          signal.onabort = resolve;
          setTimeout(resolve, pause);
        });
    }
  }

  function standForElection(): void {
    turn.abort();
    if (document.hidden) return;
    turn = new AbortController();
    const { signal } = turn;
    channel.postMessage("ask" satisfies News);
    // Pages that came over plain HTTP have no locks. There, each visible tab has a stream.
    if (navigator.locks) navigator.locks.request(name, { signal }, () => lead(signal)).catch(() => {});
    else void lead(signal);
  }

  const onVisibility = (): void => {
    standForElection();
    if (!document.hidden) hints.set(ALL_TOPICS);
  };
  document.addEventListener("visibilitychange", onVisibility);
  connection.set("connecting");
  standForElection();
  return () => {
    document.removeEventListener("visibilitychange", onVisibility);
    turn.abort();
    channel.close();
  };
}

/** `EventSource` cannot send the session's header. */
async function readStream(
  tenant: string,
  signal: AbortSignal,
  onFrame: (topics: Topic[]) => void,
): Promise<void> {
  const { body } = await send("/console/changes", { signal, headers: { "x-tenant": tenant } });
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ""; reader; ) {
    const watchdog = setTimeout(() => reader.cancel().catch(() => {}), SILENCE_MS);
    const { value } = await reader.read().finally(() => clearTimeout(watchdog));
    if (value === undefined) return;
    const frames = (rest + value).split("\n\n");
    rest = frames.pop() ?? "";
    for (const frame of frames) onFrame(frame.startsWith("data: ") ? JSON.parse(frame.slice(6)) : []);
  }
}
