import {
  asText,
  excerpt,
  formatTime,
  isJsonObject,
  type Json,
  parseJson,
  stringifyJson,
  type TimelineItem,
  type TimelineKind,
} from "@waybill/protocol";
import type { ServiceName } from "../settings/kinds.ts";

const MOST_PAYLOAD_CHARACTERS = 64 * 1024;
const CLIPPED_CHARACTERS = 2048;
const MOST_SHOWN_CHARACTERS = 8 * 1024 * 1024;
const MOST_READ_CHARACTERS = 64 * 1024 * 1024;
/** What a row costs at the least, so that the number of rows read is bounded too. */
const ROW_CHARACTERS = 1024;

/** The secret of a run's callback URL or of a task's link, wherever a payload repeats it. */
const URL_TOKEN = /((?:[?&]|%3F|%26)token(?:=|%3D))[\w.~-]+/gi;

const TONES: Record<Exclude<TimelineItem["tone"], "neutral">, string[]> = {
  ok: ["completed", "succeeded", "delivered", "resolved"],
  failed: ["failed", "timed_out", "dead", "refused", "lost", "expired"],
  active: ["pending", "running", "waiting", "retrying", "paused"],
};

type Derived = "id" | "depth" | "service" | "tone" | "startedAt" | "endedAt" | "error" | "clipped";

/** An item as a service describes it. Times are milliseconds. */
export interface Draft extends Omit<TimelineItem, Derived> {
  key: string;
  from: number;
  /** Null while it lasts, and left out for an instant. */
  to?: number | null;
  error?: Json;
}

export function itemId(kind: TimelineKind, key: string): string {
  return `${kind}:${key}`;
}

/** Collects one service's items. It bounds what is read and what is shown, and keeps secrets out. */
export class Sheet {
  truncated = false;
  readonly #service: ServiceName;
  readonly #limit: number;
  readonly #items = new Map<string, TimelineItem>();
  #read = 0;
  #shown = 0;

  constructor(service: ServiceName, limit: number) {
    this.#service = service;
    this.#limit = limit;
  }

  get items(): TimelineItem[] {
    return [...this.#items.values()];
  }

  get room(): number {
    return this.#read < MOST_READ_CHARACTERS ? this.#limit - this.#items.size : 0;
  }

  has(kind: TimelineKind, key: string): boolean {
    return this.#items.has(itemId(kind, key));
  }

  /** Counts the large columns of a row that has been read. */
  charge(...columns: (string | null)[]): void {
    this.#read += columns.reduce((sum, column) => sum + (column?.length ?? 0), ROW_CHARACTERS);
  }

  /** Yields the values for as long as there is room, and notes it if any are left. */
  *whileRoom<Value>(values: Iterable<Value>): Iterable<Value> {
    for (const value of values) {
      this.truncated ||= this.room <= 0;
      if (this.room <= 0) return;
      yield value;
    }
  }

  /** The first draft with a kind and a key stands. */
  add({ key, from, to = from, error = null, envelope, data, ...rest }: Draft): void {
    const id = itemId(rest.kind, key);
    if (this.#items.has(id)) return;
    if (this.#items.size >= this.#limit) {
      this.truncated = true;
      return;
    }
    const tones = Object.keys(TONES) as (keyof typeof TONES)[];
    const item: TimelineItem = {
      id,
      ...rest,
      depth: 0,
      service: this.#service,
      name: line(rest.name),
      tone: tones.find((tone) => TONES[tone].includes(rest.status)) ?? "neutral",
      startedAt: formatTime(from),
      endedAt: formatTime(to === null ? null : Math.max(from, to)),
      error: error === null ? null : line(describe(error)),
    };
    this.#attach(item, "envelope", envelope);
    this.#attach(item, "data", data);
    this.#items.set(id, item);
  }

  #attach(item: TimelineItem, name: "envelope" | "data", value: Json | undefined): void {
    if (value === undefined || value === null) return;
    const text = withoutTokens(stringifyJson(value));
    const most = this.#shown < MOST_SHOWN_CHARACTERS ? MOST_PAYLOAD_CHARACTERS : CLIPPED_CHARACTERS;
    const clipped = text.length > most;
    if (clipped) item.clipped = true;
    item[name] = clipped ? excerpt(text, CLIPPED_CHARACTERS) : parseJson(text);
    this.#shown += clipped ? CLIPPED_CHARACTERS : text.length;
  }
}

function withoutTokens(text: string): string {
  return text.replace(URL_TOKEN, "$1[redacted]");
}

function line(text: string): string {
  return excerpt(withoutTokens(text), 300).replace(/\s+/g, " ");
}

/** An error that a callback reported may have any shape. */
function describe(error: Json): string {
  if (!isJsonObject(error) || typeof error.message !== "string") return asText(error);
  return typeof error.code === "string" ? `${error.code}: ${error.message}` : error.message;
}
