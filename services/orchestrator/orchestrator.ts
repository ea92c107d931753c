import type { JsonObject } from "@waybill/protocol";
import {
  type Database,
  type HttpClient,
  matchesPattern,
  Outbox,
  type Platform,
  retentionSweeper,
  type Settings,
  type Sweeper,
} from "@waybill/runtime";
import { Audit } from "./audit/audit.ts";
import type { ExecutorLink } from "./commands/executor-link.ts";
import { CodeWorkflows } from "./definitions/code.ts";
import type { ActionSignatures } from "./definitions/surroundings.ts";
import { Versions } from "./definitions/versions.ts";
import { type Activate, Workflows } from "./definitions/workflows.ts";
import { orchestratorDestinations } from "./destinations.ts";
import { Diagrams } from "./diagrams/index.ts";
import { announcer } from "./events/announcer.ts";
import { Events } from "./events/events.ts";
import { WorkflowsAsActions } from "./executions/as-action.ts";
import { Controls } from "./executions/controls.ts";
import { Endings } from "./executions/endings.ts";
import { Executions } from "./executions/executions.ts";
import { Runner } from "./executions/runner.ts";
import { Starts } from "./executions/starts.ts";
import { executionTelemetry } from "./executions/telemetry.ts";
import { timerSweeper } from "./executions/timers.ts";
import { entryViewOf, type HistoryEntry } from "./executions/views.ts";
import { Feed } from "./feed/feed.ts";
import { feedPruner } from "./feed/pruning.ts";
import { Sequencer } from "./feed/sequencer.ts";
import { Mcp } from "./mcp/mcp.ts";
import { PartnerDeliveries } from "./partners/deliveries.ts";
import { FanOut } from "./partners/fan-out.ts";
import { Subscriptions } from "./partners/subscriptions.ts";
import { fileScheduleQueries } from "./schedules/rows.ts";
import { scheduler } from "./schedules/scheduler.ts";
import { Schedules } from "./schedules/schedules.ts";
import { type Sop, sopOver } from "./sop/sop.ts";
import { TaskLinks } from "./tasks/links.ts";
import { TaskPages } from "./tasks/pages.ts";
import { SlackInteractions } from "./tasks/slack.ts";
import { Tasks } from "./tasks/tasks.ts";
import { Traces } from "./traces/index.ts";
import { EventTriggers, eventTriggerQueries } from "./triggers/event-triggers.ts";
import { Webhooks } from "./triggers/webhooks.ts";
import { Workers } from "./workers/workers.ts";

export interface OrchestratorOptions {
  db: Database;
  platform: Platform;
  settings: Settings;
  http: HttpClient;
  /** The process's environment, of which expressions see what `allowEnv` names. */
  env: Record<string, string | undefined>;
  /** The base of the links to tasks. */
  publicUrl(): string;
  /** Present when the executor is in the same process. `executorUrl` takes its place. */
  executor?: ExecutorLink;
  signatures: ActionSignatures;
  /** Registers workflows without their cron and event triggers, for running one by hand. */
  ignoreTriggers?: boolean;
}

/** Runs workflows: keeps their executions, sends each action step to an executor, and takes the outcomes. */
export class Orchestrator {
  readonly workflows: Workflows;
  readonly codeWorkflows: CodeWorkflows;
  readonly workers: Workers;
  readonly executions: Executions;
  readonly controls: Controls;
  readonly asActions: WorkflowsAsActions;
  readonly tasks: Tasks;
  readonly taskPages: TaskPages;
  readonly slack: SlackInteractions;
  readonly schedules: Schedules;
  readonly webhooks: Webhooks;
  readonly events: Events;
  readonly feed: Feed;
  readonly subscriptions: Subscriptions;
  readonly deliveries: PartnerDeliveries;
  readonly traces: Traces;
  readonly diagrams: Diagrams;
  readonly audit: Audit;
  readonly mcp: Mcp;
  readonly sop: Sop;
  readonly outbox: Outbox;
  readonly #runner: Runner;
  readonly #starts: Starts;
  readonly #endings: Endings;
  readonly #sweepers: Pick<Sweeper, "start" | "stop">[];

  constructor(options: OrchestratorOptions) {
    const { db, settings, http, executor } = options;
    const platform = { ...options.platform, log: options.platform.log.child({ service: "orchestrator" }) };
    this.outbox = new Outbox(db, platform, {
      service: "orchestrator",
      table: "outbox",
      destinations: (name) => destinations(name),
      batchSize: settings.outboxBatchSize,
      intervalMs: settings.outboxIntervalMs,
      leaseMs: settings.lease,
    });
    const publicUrl = (): string => options.publicUrl().replace(/\/+$/, "");
    const context = { ...platform, db, settings, outbox: this.outbox, env: allowedEnv(options), publicUrl };

    const versions = new Versions(context);
    const triggers = new EventTriggers(context);
    const sequencer = new Sequencer(context);
    const fanOut = new FanOut(context);
    sequencer.join(fanOut);
    const audit = new Audit(context);
    const announce = announcer(sequencer, triggers);
    const runner = new Runner(context, versions, async (decision) => [
      ...(await announce(decision)),
      ...audit.ofDecision(decision),
    ]);
    const starts = new Starts(context, versions, runner);
    const endings = new Endings(context, runner);
    const ticks = scheduler(context, versions, starts);
    const wakeScheduler = (): void => ticks.wakeAt(platform.clock.now());
    const activate: Activate = (ref, compiled, caller, isDefault = true) => [
      audit.ofRegistration(ref, caller),
      ...(options.ignoreTriggers || !isDefault
        ? []
        : [
            ...eventTriggerQueries(ref, compiled),
            ...fileScheduleQueries(platform, ref, compiled).map((query) => ({
              ...query,
              onCommit: wakeScheduler,
            })),
          ]),
    ];
    runner.observe(executionTelemetry(context));

    this.workflows = new Workflows(context, versions, options.signatures, activate);
    this.codeWorkflows = new CodeWorkflows(settings, versions, activate);
    this.workers = new Workers(context, runner);
    this.executions = new Executions(context, versions, runner, starts, endings);
    this.controls = new Controls(this.workflows, this.executions, runner);
    this.asActions = new WorkflowsAsActions(context, runner, starts, endings);
    this.tasks = new Tasks(context, runner);
    const taskLinks = new TaskLinks(db, options.publicUrl);
    this.taskPages = new TaskPages(this.tasks, taskLinks);
    this.slack = new SlackInteractions(context, http, this.tasks);
    this.schedules = new Schedules(context, versions, wakeScheduler);
    this.webhooks = new Webhooks(context, versions, starts);
    this.events = new Events(context, runner, triggers, sequencer);
    this.feed = new Feed(context, sequencer);
    this.subscriptions = new Subscriptions(context, sequencer, fanOut);
    this.deliveries = new PartnerDeliveries(context);
    this.traces = new Traces(context);
    this.diagrams = new Diagrams(versions, runner);
    this.audit = audit;
    this.mcp = new Mcp({ context, orchestrator: this, runner, http });
    this.sop = sopOver(this, context, versions, runner);
    const receivers = {
      http,
      executor,
      children: this.asActions.link,
      versions,
      runner,
      starts,
      events: this.events,
      taskLinks,
    };
    const destinations = orchestratorDestinations(context, receivers);

    this.#runner = runner;
    this.#starts = starts;
    this.#endings = endings;
    const prunes = [
      this.executions.prune,
      this.events.prune,
      feedPruner(db),
      this.outbox.prune,
      this.mcp.prune,
    ];
    this.#sweepers = [
      timerSweeper(context, runner),
      ticks,
      sequencer,
      fanOut,
      retentionSweeper(platform, settings.retention, prunes),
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
    await this.workers.start();
    for (const sweeper of this.#sweepers) sweeper.start();
  }

  /** Refuses new executions, ends streams, and stops firing timers and sending commands. Events are still taken. */
  async drain(graceMs: number): Promise<void> {
    const started = this.#starts.close();
    // Its answers travel on streams, so it goes before they do.
    await this.mcp.close(graceMs);
    this.feed.close();
    this.sop.close();
    await started;
    await this.workers.drain();
    await Promise.all(this.#sweepers.map((sweeper) => sweeper.stop()));
    await this.outbox.stop(graceMs);
  }

  /** Call after `drain`. */
  stop(): void {
    this.#endings.close();
  }
}

function allowedEnv({ env, settings }: OrchestratorOptions): JsonObject {
  const allowed = (name: string): boolean =>
    settings.allowEnv.some((pattern) => matchesPattern(pattern, name));
  return Object.fromEntries(
    Object.entries(env).flatMap(([name, value]) => (allowed(name) ? [[name, value ?? ""]] : [])),
  );
}
