import {
  type CommandEnvelope,
  type CommandReply,
  canonicalJson,
  deadlineOf,
  describeThrown,
  inputOf,
  type Json,
  Problem,
  parseCommand,
  parseTrn,
  type SizeLimits,
  secretReferencesOf,
  traceparentOf,
} from "@waybill/protocol";
import {
  bodyLimits,
  type Caller,
  InFlight,
  newSecret,
  requireAddressed,
  requireCommandScope,
  SpanKind,
  startSpan,
} from "@waybill/runtime";
import type { Action } from "../actions/action.ts";
import { acceptInput, checkInput } from "../actions/input.ts";
import type { ExecutorContext } from "../context.ts";
import { eventDestinationFor, ORCHESTRATOR } from "../events/destinations.ts";
import type { Plugins } from "../plugins/plugins.ts";
import { toNewRow } from "../store/rows.ts";
import { findEarlierRun, insertRun } from "../store/runs.ts";
import type { Host } from "./host.ts";
import { logFields, type Run } from "./run.ts";
import type { Supervisor } from "./supervisor.ts";
import { dueAt } from "./timing.ts";
import { replyOf } from "./views.ts";

const DEFAULT_WAIT_MS = 5000;

export interface ExecuteOptions {
  /** The TRN that the request was sent to, which must be the envelope's target. */
  addressedTo?: string;
  waitMs?: number;
  /** The caller's span, if it is not the one in the envelope. */
  traceparent?: string;
  /** The orchestrator in this process sent it, so the event goes there whatever the routes say. */
  fromBuiltInOrchestrator?: boolean;
}

export interface Answer {
  reply: CommandReply;
  replayed: boolean;
}

/** Takes in commands: checks them, stores each once, and answers with the run as it stands. */
export class Commands {
  readonly limits: SizeLimits;
  readonly #context: ExecutorContext;
  readonly #host: Host;
  readonly #plugins: Plugins;
  readonly #supervisor: Supervisor;
  readonly #admitting = new InFlight();
  #closed = false;

  constructor(context: ExecutorContext, host: Host, supervisor: Supervisor, plugins: Plugins) {
    this.limits = bodyLimits(context.settings);
    this.#plugins = plugins;
    this.#context = context;
    this.#host = host;
    this.#supervisor = supervisor;
  }

  async execute(caller: Caller, envelope: Json, options: ExecuteOptions = {}): Promise<Answer> {
    const { watchers, settings, publicUrl } = this.#context;
    const command = parseCommand(envelope);
    const action = this.#authorise(caller, command, options.addressedTo);
    const parent = traceparentOf(command.traceId, options.traceparent ?? command.extensions?.traceparent);
    const span = startSpan(`execute ${action.name}`, parent, SpanKind.SERVER, {
      "waybill.tenant": command.tenant,
      "waybill.command.id": command.id,
    });
    try {
      const fresh = this.#newRun(command, action, span.traceparent ?? parent, options);
      const waitMs = action.external ? 0 : (options.waitMs ?? DEFAULT_WAIT_MS);
      const admission = this.#host.expecting(fresh.runId, () => this.#admit(fresh, action, waitMs));
      const { run, ended } = await this.#admitting.track(admission);
      const replayed = run.runId !== fresh.runId;
      const latest = run.outcome ? run : await (ended ?? watchers.wait(run.runId, waitMs, "unknown"));
      span.end();
      return { reply: replyOf(latest ?? run, publicUrl(), settings.statusTtl), replayed };
    } catch (error) {
      span.end(describeThrown(error));
      throw error;
    }
  }

  /** Refuses new commands, and resolves when those already taken in have been launched. */
  close(): Promise<void> {
    this.#closed = true;
    return this.#admitting.idle();
  }

  #authorise(caller: Caller, command: CommandEnvelope, addressedTo: string | undefined): Action {
    const { catalogue } = this.#context;
    requireAddressed(caller, command, addressedTo);
    const action = catalogue.find(command.target);
    if (!action) throw this.#missing(command.target);
    const references = secretReferencesOf(command);
    const scopes = [
      `actions:execute:${action.name}`,
      ...(action.scopes ?? []),
      ...(references.length > 0 ? ["secrets:use"] : []),
    ];
    for (const scope of scopes) requireCommandScope(caller, command.authzScopes, scope);
    if (action.disabled) throw new Problem("ACTION_DISABLED", action.disabled);
    checkInput(action, inputOf(command), references);
    return action;
  }

  #missing(target: string): Problem {
    const { catalogue } = this.#context;
    const plugin = catalogue.pluginOf(parseTrn(target)?.path ?? "");
    if (!plugin || this.#plugins.hasListed(plugin)) return catalogue.unknown(target);
    return new Problem(
      "PLUGIN_UNAVAILABLE",
      `The plugin "${plugin}" has not started, so its tools are not known. Try again.`,
    );
  }

  #newRun(command: CommandEnvelope, action: Action, traceparent: string, options: ExecuteOptions): Run {
    const { clock, newId, settings } = this.#context;
    const now = clock.now();
    return {
      runId: newId(),
      command,
      outcome: null,
      phase: "running",
      progress: null,
      checkpoint: null,
      traceparent,
      eventDestination: options.fromBuiltInOrchestrator
        ? ORCHESTRATOR
        : eventDestinationFor(command, settings),
      eventId: null,
      callbackSecret: action.external ? newSecret() : null,
      heartbeatTimeoutMs:
        action.external?.heartbeatTimeoutMs(acceptInput(action, inputOf(command)).value) ?? 0,
      heartbeatAt: now,
      deadlineAt: deadlineOf(command, now),
      pollAt: null,
      fence: 0,
      recoveries: 0,
      queued: false,
      createdAt: now,
      endedAt: null,
    };
  }

  /** Stores and starts the run, or finds the one that the command already has. */
  async #admit(
    run: Run,
    action: Action,
    waitMs: number,
  ): Promise<{ run: Run; ended?: Promise<Run | undefined> }> {
    const { db, settings, watchers, log } = this.#context;
    const refusal = this.#refusal();
    if (refusal) return { run: await this.#earlier(run, refusal) };
    if (waitMs > 0 && this.#host.isInstant(run, action))
      return { run: (await this.#host.performInstantly(run, action)) ?? (await this.#earlier(run)) };

    const hosted = action.external?.needsRun(acceptInput(action, inputOf(run.command)).value) ?? true;
    const due = dueAt(run, { graceMs: settings.heartbeatGraceMs, listeningSince: 0 });
    const guard = insertRun({ dueAt: due, leaseMs: hosted ? settings.lease : null, ...toNewRow(run) });
    if (!(await db.commit({ guard }))) return { run: await this.#earlier(run) };

    if (action.external) log.info(logFields(run), "run is waiting for an external system");
    if (due !== null) this.#supervisor.wakeAt(due);
    const ended = watchers.wait(run.runId, waitMs, "running");
    if (hosted) this.#host.launch(run, action);
    return { run, ended };
  }

  async #earlier({ command }: Run, refusal?: Problem): Promise<Run> {
    const earlier = await findEarlierRun(this.#context.db, command);
    // With no refusal, the earlier run was pruned between the insert and the read.
    if (!earlier) throw refusal ?? new Problem("OVERLOADED", "The command was not stored. Send it again.");
    requireSameRequest(earlier, command);
    return earlier;
  }

  #refusal(): Problem | undefined {
    const { maxInFlight } = this.#context.settings;
    if (this.#closed)
      return new Problem("SHUTTING_DOWN", "The executor is shutting down. Send the command again.");
    if (this.#admitting.size + this.#host.size < maxInFlight) return undefined;
    return new Problem(
      "OVERLOADED",
      `${maxInFlight} commands are in progress (maxInFlight). Send this one again later.`,
    );
  }
}

function requireSameRequest({ command: first, runId }: Run, second: CommandEnvelope): void {
  const sameTarget = first.target === second.target;
  if (sameTarget && canonicalJson(first.parameters) === canonicalJson(second.parameters)) return;
  const what = first.id === second.id ? "id" : "idempotencyKey";
  const differs = sameTarget ? "other parameters" : "another target";
  throw new Problem("IDEMPOTENCY_CONFLICT", `This ${what} was already used for a command with ${differs}.`, {
    runId,
  });
}
