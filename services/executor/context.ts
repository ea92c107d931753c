import type { Database, HttpClient, Outbox, Platform, Settings, Watchers } from "@waybill/runtime";
import type { Catalogue } from "./actions/catalogue.ts";
import type { Run } from "./runs/run.ts";

/** What the parts of an executor share. */
export interface ExecutorContext extends Platform {
  db: Database;
  settings: Settings;
  http: HttpClient;
  outbox: Outbox;
  catalogue: Catalogue;
  watchers: Watchers<Run>;
  /** The base of callback URLs, which is known only once the server listens. */
  publicUrl(): string;
}
