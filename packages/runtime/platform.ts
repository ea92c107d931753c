import type { Logger } from "pino";
import { Registry } from "prom-client";
import { uuidSource } from "./ids.ts";
import { type Clock, systemClock } from "./time/clock.ts";

/** What a service takes from the process around it. A test or a simulation passes its own. */
export interface Platform {
  clock: Clock;
  /** Unique, and in order of creation when sorted as text. */
  newId(): string;
  /** From 0 up to 1. For jitter, never for secrets. */
  random(): number;
  log: Logger;
  metrics: Registry;
}

export function systemPlatform(log: Logger): Platform {
  return { clock: systemClock, newId: uuidSource(), random: Math.random, log, metrics: new Registry() };
}
