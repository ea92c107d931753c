import type { Platform } from "../platform.ts";
import type { Cancel } from "./clock.ts";

/** Does what is due. May say when the next thing will be, to be called again before the interval ends. */
export type Sweep = () => Promise<number | null | undefined>;

/** Runs a sweep, never two at once: whenever something is known to be due, and on an interval as a safety net. */
export class Sweeper {
  readonly #platform: Platform;
  readonly #name: string;
  readonly #intervalMs: number;
  readonly #sweep: Sweep;
  #dueAt = Infinity;
  #cancel: Cancel | undefined;
  #running: Promise<void> | undefined;
  #active = false;

  constructor(platform: Platform, name: string, intervalMs: number, sweep: Sweep) {
    this.#platform = platform;
    this.#name = name;
    this.#intervalMs = intervalMs;
    this.#sweep = sweep;
  }

  start(): void {
    this.#active = true;
    this.#dueAt = Infinity;
    this.wakeAt(this.#platform.clock.now());
  }

  wakeAt(time: number): void {
    if (!this.#active || time >= this.#dueAt) return;
    this.#dueAt = time;
    if (!this.#running) this.#arm();
  }

  async stop(): Promise<void> {
    this.#active = false;
    this.#cancel?.();
    await this.#running;
  }

  #arm(): void {
    const { clock } = this.#platform;
    this.#cancel?.();
    this.#cancel = clock.after(Math.min(this.#dueAt - clock.now(), this.#intervalMs), () => {
      this.#dueAt = Infinity;
      this.#running = Promise.resolve().then(() => this.#run());
    });
  }

  async #run(): Promise<void> {
    const { clock, log } = this.#platform;
    const next = await this.#sweep().catch((err: unknown) => {
      log.error({ err }, `${this.#name} failed and will try again`);
      return undefined;
    });
    this.#running = undefined;
    this.#dueAt = Math.min(this.#dueAt, next ?? Infinity, clock.now() + this.#intervalMs);
    if (this.#active) this.#arm();
  }
}
