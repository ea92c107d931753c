import { type Catalogue, Executor, RunTraces } from "@waybill/executor";
import { Orchestrator, remoteExecutors } from "@waybill/orchestrator";
import {
  type Database,
  Deliveries,
  type EgressPolicy,
  type HttpClient,
  type Insight,
  LOCAL_CALLER,
  type Platform,
  type Settings,
  type Sweeper,
} from "@waybill/runtime";
import { inProcessLink } from "./in-process-link.ts";
import { localApi } from "./local.ts";
import type { Stores } from "./stores.ts";
import { VERSION } from "./version.ts";

/** How long a shutdown lets messages that are already on their way arrive. */
const DELIVERY_GRACE_MS = 2000;

export interface ServicesOptions {
  stores: Stores;
  settings: Settings;
  platform: Platform;
  http: HttpClient;
  env: Record<string, string | undefined>;
  publicUrl(): string;
  catalogue: Catalogue;
  egress: EgressPolicy;
  ignoreTriggers?: boolean;
  vaultStore?: Database;
}

/** The services that have a store, wired to each other if both do. */
export class Services {
  readonly executor: Executor | undefined;
  readonly orchestrator: Orchestrator | undefined;
  readonly deliveries: Deliveries;
  readonly insight: Insight;
  readonly platform: Platform;
  readonly #sweepers: Sweeper[];

  constructor({ stores, ...shared }: ServicesOptions) {
    this.executor =
      stores.executor &&
      new Executor({
        ...shared,
        db: stores.executor,
        orchestrator:
          stores.orchestrator &&
          (async (event, traceparent) => this.orchestrator?.events.receive(LOCAL_CALLER, event, traceparent)),
      });
    this.orchestrator =
      stores.orchestrator &&
      new Orchestrator({
        ...shared,
        db: stores.orchestrator,
        signatures: (name) => shared.catalogue.signature(name),
        executor: this.executor && inProcessLink(this.executor),
      });
    const outboxes = [this.executor?.outbox, this.orchestrator?.outbox].filter(
      (outbox) => outbox !== undefined,
    );
    this.deliveries = new Deliveries(outboxes, shared.platform.clock);

    const { platform, settings, http } = shared;
    const executor = this.executor && new RunTraces(this.executor, platform);
    const orchestrator = this.orchestrator?.traces;
    const remote = orchestrator ? remoteExecutors(settings, http) : [];
    this.platform = platform;
    this.insight = { clock: platform.clock, orchestrator, executor, remoteExecutors: remote };
    this.#sweepers = [executor, orchestrator].flatMap((traces) => traces?.sweepers ?? []);
    this.orchestrator?.mcp.attach({ version: VERSION, api: () => localApi(this, settings) });
  }

  async start(): Promise<void> {
    await this.executor?.start();
    await this.orchestrator?.start();
    for (const sweeper of this.#sweepers) sweeper.start();
  }

  /** The orchestrator stops sending first, and takes the executor's last events before it goes. */
  async stop(): Promise<void> {
    await Promise.all([
      this.orchestrator?.drain(DELIVERY_GRACE_MS),
      this.executor?.drain(),
      ...this.#sweepers.map((sweeper) => sweeper.stop()),
    ]);
    await this.executor?.stop(DELIVERY_GRACE_MS);
    this.orchestrator?.stop();
  }
}
