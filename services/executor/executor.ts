import {
  type Database,
  type EgressPolicy,
  gauge,
  type HttpClient,
  Outbox,
  type Platform,
  retentionSweeper,
  type Settings,
  type Sweeper,
  Watchers,
} from "@waybill/runtime";
import type { Catalogue } from "./actions/catalogue.ts";
import { Actions } from "./actions/listing.ts";
import type { ExecutorContext } from "./context.ts";
import { copiesEvents, type EventReceiver, executorDestinations } from "./events/destinations.ts";
import { Breakers } from "./guards/breakers.ts";
import { Plugins } from "./plugins/plugins.ts";
import { Commands } from "./runs/commands.ts";
import { Endings } from "./runs/endings.ts";
import { Host } from "./runs/host.ts";
import { Runs } from "./runs/runs.ts";
import { Supervisor } from "./runs/supervisor.ts";
import type { Environment } from "./secrets/run-secrets.ts";
import { Vault } from "./secrets/vault.ts";
import { findRun } from "./store/runs.ts";

export interface ExecutorOptions {
  db: Database;
  platform: Platform;
  settings: Settings;
  http: HttpClient;
  publicUrl(): string;
  /** Present when the orchestrator is in the same process. */
  orchestrator?: EventReceiver;
  catalogue: Catalogue;
  egress: EgressPolicy;
  env: Environment;
  /** Where the secrets are, if not in `db`. */
  vaultStore?: Database;
}

/** Performs actions, keeps a run for each command, and reports every ending through its outbox. */
export class Executor {
  readonly commands: Commands;
  readonly runs: Runs;
  readonly actions: Actions;
  readonly vault: Vault;
  readonly breakers: Breakers;
  readonly plugins: Plugins;
  readonly outbox: Outbox;
  readonly #context: ExecutorContext;
  readonly #host: Host;
  readonly #supervisor: Supervisor;
  readonly #retention: Sweeper;

  constructor({ db, settings, http, publicUrl, catalogue, egress, env, ...options }: ExecutorOptions) {
    const platform = { ...options.platform, log: options.platform.log.child({ service: "executor" }) };
    this.outbox = new Outbox(db, platform, {
      service: "executor",
      table: "orchestrator_outbox",
      destinations: (name) => destinations(name),
      batchSize: settings.outboxBatchSize,
      intervalMs: settings.outboxIntervalMs,
      leaseMs: settings.lease,
    });
    const watchers = new Watchers(db, platform.clock, "run", async (runId) => {
      const run = await findRun(db, runId);
      return run?.outcome ? run : undefined;
    });
    this.vault = new Vault(options.vaultStore ?? db, platform.clock, settings);
    this.breakers = new Breakers(platform.clock, settings);
    this.actions = new Actions(catalogue);
    gauge(
      platform.metrics,
      "waybill_breakers_open",
      "Circuit breakers that are open or half-open.",
      () => this.breakers.open,
    );
    const { outbox, vault, breakers } = this;
    const context = {
      ...platform,
      db,
      settings,
      http,
      egress,
      env,
      publicUrl,
      catalogue,
      watchers,
      outbox,
      vault,
      breakers,
    };
    const destinations = executorDestinations(context, options.orchestrator);
    this.plugins = new Plugins(context);
    const endings = new Endings(context, copiesEvents(settings, options.orchestrator));
    this.#context = context;
    this.#host = new Host(context, endings, (time) => this.#supervisor.wakeAt(time));
    this.#supervisor = new Supervisor(context, endings, this.#host);
    this.commands = new Commands(context, this.#host, this.#supervisor, this.plugins);
    this.runs = new Runs(context, endings);
    this.#retention = retentionSweeper(platform, settings.retention, [this.runs.prune, this.outbox.prune]);
  }

  async start(): Promise<void> {
    await this.plugins.start();
    await this.outbox.start();
    await this.#supervisor.start();
    this.#retention.start();
  }

  /** Refuses new commands and lets the running actions finish. Reports on runs are still taken. */
  async drain(): Promise<void> {
    this.#supervisor.stopTakingWork();
    await this.commands.close();
    await this.#host.drain(this.#context.settings.shutdownTimeout);
    this.#context.watchers.close();
  }

  /** Call after `drain`. */
  async stop(graceMs: number): Promise<void> {
    await Promise.all([this.#supervisor.stop(), this.#retention.stop()]);
    await Promise.all([this.outbox.stop(graceMs), this.plugins.stop(), this.#context.catalogue.close()]);
  }
}
