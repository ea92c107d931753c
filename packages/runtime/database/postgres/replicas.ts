import type { Client } from "pg";
import type { Platform } from "../../platform.ts";
import { backoffMs } from "../../time/backoff.ts";
import type { Cancel } from "../../time/clock.ts";
import type { Replicas } from "../database.ts";

/** Hints are gathered for this long, so that a busy replica sends a few notifications, not thousands. */
const GATHER_MS = 5;
/** A payload may hold 8,000 bytes, and a hint is a topic and an id or a tenant's name: under 155. */
const HINTS_PER_NOTIFICATION = 50;
/** A connection that only listens would never notice that its peer has gone. */
const PING_MS = 30_000;
const RECONNECT = { initialMs: 100, maxMs: 5000, factor: 2 };

/** Hints between replicas over LISTEN/NOTIFY, on a connection of its own that comes back by itself. */
export class PostgresReplicas implements Replicas {
  readonly #platform: Platform;
  readonly #channel: string;
  readonly #newClient: () => Client;
  readonly #origin: string;
  readonly #listeners = new Map<string, ((key: string) => void)[]>();
  #client: Client | undefined;
  #listening = false;
  #hints: string[] = [];
  #failures = 0;
  #cancelTimer: Cancel | undefined;

  constructor(platform: Platform, channel: string, newClient: () => Client) {
    this.#platform = platform;
    this.#channel = channel;
    this.#newClient = newClient;
    this.#origin = platform.newId();
  }

  listen(topic: string, listener: (key: string) => void): void {
    this.#listeners.set(topic, [...(this.#listeners.get(topic) ?? []), listener]);
  }

  announce(topic: string, key: string): void {
    if (!this.#listening) return;
    if (this.#hints.push(`${topic}:${key}`) === 1) this.#platform.clock.after(GATHER_MS, () => this.#send());
  }

  /** Never rejects: without hints, everything still happens at the next poll. */
  async connect(): Promise<void> {
    const client = this.#newClient();
    this.#client = client;
    client.on("error", (error) => this.#lost(client, error));
    client.on("notification", ({ payload = "" }) => this.#receive(payload));
    try {
      await client.connect();
      await client.query(`LISTEN ${this.#channel}`);
      if (this.#client !== client) return;
      if (this.#failures > 0) this.#platform.log.info("listening for other replicas again");
      this.#listening = true;
      this.#failures = 0;
      this.#ping(client);
    } catch (error) {
      this.#lost(client, error);
    }
  }

  async close(): Promise<void> {
    const client = this.#client;
    this.#send();
    this.#client = undefined;
    this.#listening = false;
    this.#cancelTimer?.();
    await client?.end();
  }

  #ping(client: Client): void {
    this.#cancelTimer = this.#platform.clock.after(PING_MS, () => {
      this.#ping(client);
      client.query("SELECT 1").catch((error: unknown) => this.#lost(client, error));
    });
  }

  #send(): void {
    const client = this.#client;
    const payloads: string[] = [];
    while (this.#hints.length > 0)
      payloads.push([this.#origin, ...this.#hints.splice(0, HINTS_PER_NOTIFICATION)].join(" "));
    if (!this.#listening || payloads.length === 0) return;
    client
      ?.query("SELECT pg_notify($1, unnest($2::text[]))", [this.#channel, payloads])
      .catch((error: unknown) => this.#lost(client, error));
  }

  #receive(payload: string): void {
    const [origin, ...hints] = payload.split(" ");
    if (origin === this.#origin) return;
    for (const hint of hints) {
      const colon = hint.indexOf(":");
      for (const listener of this.#listeners.get(hint.slice(0, colon)) ?? []) listener(hint.slice(colon + 1));
    }
  }

  #lost(client: Client, err: unknown): void {
    if (this.#client !== client) return;
    const { clock, log } = this.#platform;
    if (this.#failures++ === 0)
      log.warn({ err }, "cannot listen for other replicas; polling until that is back");
    this.#client = undefined;
    this.#listening = false;
    this.#cancelTimer?.();
    this.#cancelTimer = clock.after(backoffMs(RECONNECT, this.#failures), () => void this.connect());
    client.end().catch(() => {});
  }
}
