export * from "./client.ts";
export * from "./envelopes.ts";
export * from "./ports.ts";
export * from "./postgres.ts";
export * from "./process.ts";
export * from "./server.ts";
export * from "./stand-in.ts";
export * from "./storage.ts";
