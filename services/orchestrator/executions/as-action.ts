import {
  type CommandEnvelope,
  type CommandReply,
  correlationIdOf,
  deadlineOf,
  formatTime,
  inputOf,
  type Json,
  Problem,
  parseCommand,
  parseTrn,
  traceparentOf,
} from "@waybill/protocol";
import {
  type Caller,
  endpointDestination,
  requireAddressed,
  requireCommandScope,
  routedDestination,
  toTextColumn,
} from "@waybill/runtime";
import { asLinkReply, type ExecutorLink } from "../commands/executor-link.ts";
import { SELF } from "../commands/routing.ts";
import type { OrchestratorContext } from "../context.ts";
import { type Execution, hasEnded } from "../engine/state.ts";
import { outcomeOf } from "../events/outgoing.ts";
import { executionsOfCommand, findExecution } from "../store/executions.ts";
import type { Endings } from "./endings.ts";
import type { Runner } from "./runner.ts";
import type { Starts, Wish } from "./starts.ts";

const DEFAULT_WAIT_MS = 5000;

export interface ExecuteOptions {
  addressedTo?: string;
  waitMs?: number;
  traceparent?: string;
}

/** To an upstream, and to a parent execution, a workflow is an action: the same commands, replies and events. */
export class WorkflowsAsActions {
  readonly #context: OrchestratorContext;
  readonly #runner: Runner;
  readonly #starts: Starts;
  readonly #endings: Endings;

  constructor(context: OrchestratorContext, runner: Runner, starts: Starts, endings: Endings) {
    this.#context = context;
    this.#runner = runner;
    this.#starts = starts;
    this.#endings = endings;
  }

  async execute(
    caller: Caller,
    envelope: Json,
    options: ExecuteOptions,
  ): Promise<{ reply: CommandReply; replayed: boolean }> {
    const { settings } = this.#context;
    const command = parseCommand(envelope);
    requireAddressed(caller, command, options.addressedTo);
    requireCommandScope(caller, command.authzScopes, "executions:write");
    const replyTo = routedDestination(command.source, settings) ?? endpointDestination(settings) ?? SELF;
    const started = await this.#starts.start(
      this.#wishOf(command, replyTo, caller.name, options.traceparent),
    );
    const { execution } = await this.#endings.after(started, options.waitMs ?? DEFAULT_WAIT_MS);
    return { reply: this.#replyOf(execution, hasEnded(execution)), replayed: started.replayed };
  }

  /** How a `workflow` step reaches its child. */
  readonly link: ExecutorLink = {
    execute: (command, _text, { traceparent }) => asLinkReply(this.#startChild(command, traceparent)),
    findRuns: async (tenant, commandId) => {
      const rows = await this.#context.db.read(
        executionsOfCommand({ tenant, commandId: toTextColumn(commandId) }),
      );
      return { status: 200, body: { items: rows.map(({ id }) => ({ commandId, runId: id })) } };
    },
    cancelRun: async (tenant, id, reason) => {
      await this.#runner.submit(
        id,
        { type: "cancel", reason, cascading: true, actor: "orchestrator" },
        tenant,
      );
      return { status: 200, body: null };
    },
  };

  async #startChild(command: CommandEnvelope, traceparent: string): Promise<CommandReply> {
    const { labels, extensions } = command;
    const parent = { executionId: String(labels?.executionId), stepId: String(labels?.stepId) };
    const { depth = 0, heldKeys } = (await findExecution(this.#context.db, parent.executionId)) ?? {};
    const waited = extensions?.detached !== true;
    const { state } = await this.#starts.start({
      ...this.#wishOf(command, waited ? SELF : null, "orchestrator", traceparent),
      parent,
      depth: depth + 1,
      heldKeys: waited ? heldKeys : undefined,
      startAt: extensions?.startAt?.toString(),
    });
    return this.#replyOf(state.execution, waited && hasEnded(state.execution));
  }

  #wishOf(
    command: CommandEnvelope,
    replyTo: string | null,
    actor: string,
    traceparent: string | undefined,
  ): Wish {
    const { target, tenant, parameters } = command;
    const trn = parseTrn(target);
    if (trn?.system !== "openact" || trn.type !== "workflow" || !trn.path) {
      throw new Problem(
        "NOT_FOUND",
        `${target} is not a workflow. One looks like trn:openact:${tenant}:workflow/refund.`,
      );
    }
    return {
      tenant,
      actor,
      workflow: trn.path,
      version: trn.version,
      input: inputOf(command) ?? {},
      inputPath: "/parameters/input",
      essence: [target, parameters],
      correlationId: correlationIdOf(command),
      traceparent: traceparentOf(command.traceId, traceparent ?? command.extensions?.traceparent),
      deadline: formatTime(deadlineOf(command, this.#context.clock.now())) ?? undefined,
      origin: { command: { ...command, parameters: {} }, replyTo },
    };
  }

  #replyOf(execution: Execution, ended: boolean): CommandReply {
    const ids = { runId: execution.id, correlationId: execution.correlationId };
    if (ended) return { ...outcomeOf(execution), ...ids };
    // An execution is never timed out for its silence.
    return {
      status: "running",
      phase: "running",
      ...ids,
      heartbeatTimeout: 0,
      statusTtl: this.#context.settings.retention / 1000,
    };
  }
}
