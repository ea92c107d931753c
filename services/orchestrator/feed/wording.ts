import { type Problem, stringifyJson } from "@waybill/protocol";
import type { Entry } from "./reading.ts";

/** How a stream puts the feed into text. An empty text says nothing. */
export interface Wording {
  opening(position: number): string;
  keepAlive(position: number): string;
  events(entries: Entry[]): string | Promise<string>;
  /** The last words of a stream that cannot go on. */
  problem(problem: Problem): string;
}

export const RECONNECT_MS = 1000;

/** The last asks nginx not to hold events back. */
export const STREAM_HEADERS = {
  "Content-Type": "text/event-stream",
  "Cache-Control": "no-store",
  "X-Accel-Buffering": "no",
};

/** Each envelope as a server-sent event. */
export const AS_ENVELOPES: Wording = {
  // An id with no data is no event, but a client that reconnects before its first one resumes from it.
  opening: (position) => `retry: ${RECONNECT_MS}\nid: ${position}\n\n`,
  keepAlive: (position) => `: keep-alive\nid: ${position}\n\n`,
  events: (entries) =>
    entries.map(({ position, envelope }) => `id: ${position}\ndata: ${envelope}\n\n`).join(""),
  problem: (problem) => `event: problem\ndata: ${stringifyJson(problem.toDocument())}\n\n`,
};
