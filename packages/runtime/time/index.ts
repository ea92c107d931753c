// Apart from the rest of the runtime, so that a worker can keep time without loading a database driver.
export * from "./backoff.ts";
export * from "./clock.ts";
export * from "./lazy-signal.ts";
