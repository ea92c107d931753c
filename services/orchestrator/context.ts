import type { JsonObject } from "@waybill/protocol";
import type { Database, Outbox, Platform, Settings } from "@waybill/runtime";

/** What the parts of an orchestrator share. */
export interface OrchestratorContext extends Platform {
  db: Database;
  settings: Settings;
  outbox: Outbox;
  /** The environment variables that expressions may read. */
  env: JsonObject;
  /** Where others reach this server, with no slash at the end. */
  publicUrl(): string;
}
