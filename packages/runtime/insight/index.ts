export * from "./lookups.ts";
export * from "./message-items.ts";
export * from "./outbox-watch.ts";
export * from "./rollup.ts";
export { TALLY_TABLES_V1 } from "./rollup-store.ts";
export * from "./routes.ts";
export * from "./sheet.ts";
export type { ExecutorSource, OrchestratorSource, OverviewPart, Subject } from "./sources.ts";
export type { Window } from "./window.ts";
