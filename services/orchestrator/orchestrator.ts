import type { JsonObject } from "@waybill/protocol";
import {
  type Database,
  type Destination,
  type HttpClient,
  matchesPattern,
  Outbox,
  type Platform,
  retentionSweeper,
  type Settings,
  type Sweeper,
} from "@waybill/runtime";
import { executorDestination } from "./commands/dispatch.ts";
import type { ExecutorLink } from "./commands/executor-link.ts";
import { httpLink } from "./commands/http-link.ts";
import { routeOf } from "./commands/routing.ts";
import { Workflows } from "./definitions/workflows.ts";
import { Events } from "./events/events.ts";
import { Executions } from "./executions/executions.ts";
import { Runner } from "./executions/runner.ts";
import { executionTelemetry } from "./executions/telemetry.ts";
import { timerSweeper } from "./executions/timers.ts";
import { entryViewOf, type HistoryEntry } from "./executions/views.ts";

export interface OrchestratorOptions {
  db: Database;
  platform: Platform;
  settings: Settings;
  http: HttpClient;
  /** The process's environment, of which expressions see what `allowEnv` names. */
  env: Record<string, string | undefined>;
  /** Present when the executor is in the same process. `executorUrl` takes its place. */
  executor?: ExecutorLink;
}

/** Runs workflows: keeps their executions, sends each action step to an executor, and takes the outcomes. */
export class Orchestrator {
  readonly workflows: Workflows;
  readonly executions: Executions;
  readonly events: Events;
  readonly outbox: Outbox;
  readonly #runner: Runner;
  readonly #sweepers: Sweeper[];

  constructor(options: OrchestratorOptions) {
    const { db, settings } = options;
    const platform = { ...options.platform, log: options.platform.log.child({ service: "orchestrator" }) };
    this.outbox = new Outbox(db, platform, {
      service: "orchestrator",
      table: "outbox",
      destinations: (name) => this.#destination(name, options),
      batchSize: settings.outboxBatchSize,
      intervalMs: settings.outboxIntervalMs,
      leaseMs: settings.lease,
    });
    const context = { ...platform, db, settings, outbox: this.outbox, env: allowedEnv(options) };
    this.workflows = new Workflows(context);
    this.#runner = new Runner(context, this.workflows);
    this.#runner.observe(executionTelemetry(context));
    this.executions = new Executions(context, this.workflows, this.#runner);
    this.events = new Events(context, this.#runner);
    this.#sweepers = [
      timerSweeper(context, this.#runner),
      retentionSweeper(platform, settings.retention, [
        this.executions.prune,
        this.events.prune,
        this.outbox.prune,
      ]),
    ];
  }

  /** Hears of each history entry that this process commits. */
  onEntry(listener: (executionId: string, entry: HistoryEntry) => void): void {
    this.#runner.observe(({ execution }, { entries }) => {
      for (const entry of entries) listener(execution.id, entryViewOf(entry));
    });
  }

  async start(): Promise<void> {
    await this.outbox.start();
    for (const sweeper of this.#sweepers) sweeper.start();
  }

  /** Refuses new executions, and stops firing timers and sending commands. Events are still taken. */
  async drain(graceMs: number): Promise<void> {
    await this.executions.refuseStarts();
    await Promise.all(this.#sweepers.map((sweeper) => sweeper.stop()));
    await this.outbox.stop(graceMs);
  }

  /** Call after `drain`. */
  stop(): void {
    this.executions.endWaits();
  }

  #destination(name: string, { settings, http, executor }: OrchestratorOptions): Destination | undefined {
    const { executorUrl, executorToken = settings.token } = settings;
    const route =
      routeOf(name, settings) ?? (executorUrl ? { url: executorUrl, token: executorToken } : undefined);
    const link = route ? httpLink(route.url, route.token, http, settings) : executor;
    return link && executorDestination(link, this.#runner, this.events);
  }
}

function allowedEnv({ env, settings }: OrchestratorOptions): JsonObject {
  const allowed = (name: string): boolean =>
    settings.allowEnv.some((pattern) => matchesPattern(pattern, name));
  return Object.fromEntries(
    Object.entries(env).flatMap(([name, value]) => (allowed(name) ? [[name, value ?? ""]] : [])),
  );
}
