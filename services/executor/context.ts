import type {
  Database,
  EgressPolicy,
  HttpClient,
  Outbox,
  Platform,
  Settings,
  Watchers,
} from "@waybill/runtime";
import type { Catalogue } from "./actions/catalogue.ts";
import type { Breakers } from "./guards/breakers.ts";
import type { Run } from "./runs/run.ts";
import type { Environment } from "./secrets/run-secrets.ts";
import type { Vault } from "./secrets/vault.ts";

/** What the parts of an executor share. */
export interface ExecutorContext extends Platform {
  db: Database;
  settings: Settings;
  http: HttpClient;
  outbox: Outbox;
  egress: EgressPolicy;
  /** For credentials that the settings take from it. */
  env: Environment;
  catalogue: Catalogue;
  vault: Vault;
  breakers: Breakers;
  watchers: Watchers<Run>;
  /** The base of callback URLs, which is known only once the server listens. */
  publicUrl(): string;
}
