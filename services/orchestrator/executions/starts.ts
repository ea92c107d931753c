import { createHash } from "node:crypto";
import {
  canonicalJson,
  isTraceparent,
  type Json,
  Problem,
  traceparentOf,
  withoutUndefined,
} from "@waybill/protocol";
import { InFlight, type Query, SpanKind, startSpan, toTextColumn } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { levelOf } from "../definitions/code.ts";
import type { Versions } from "../definitions/versions.ts";
import type { Start } from "../engine/history.ts";
import type { State } from "../engine/state.ts";
import { type ExecutionRow, executionByKey, executionsOfCommand } from "../store/executions.ts";
import { queueFor } from "./admission.ts";
import type { Runner } from "./runner.ts";

/** A wish for an execution, from any source: the API, a command, a parent or a trigger. */
export interface Wish
  extends Pick<
    Start,
    | "tenant"
    | "workflow"
    | "input"
    | "metadata"
    | "startAt"
    | "deadline"
    | "depth"
    | "parent"
    | "heldKeys"
    | "trigger"
    | "origin"
  > {
  actor: string;
  version?: string;
  idempotencyKey?: string | null;
  correlationId?: string | null;
  traceparent?: string;
  /** What must be the same for a repeat of its key or its command to be a repeat and not a conflict. */
  essence?: Json;
  /** Where the input is in the request, for errors. */
  inputPath?: string;
}

export interface Started {
  state: State;
  replayed: boolean;
}

/** Turns wishes into executions: checks each, and stores it once. */
export class Starts {
  readonly #context: OrchestratorContext;
  readonly #versions: Versions;
  readonly #runner: Runner;
  readonly #inFlight = new InFlight();
  #closed = false;

  constructor(context: OrchestratorContext, versions: Versions, runner: Runner) {
    this.#context = context;
    this.#versions = versions;
    this.#runner = runner;
  }

  async start(wish: Wish): Promise<Started> {
    const keyed = Boolean(wish.idempotencyKey ?? wish.origin);
    const digest = keyed
      ? createHash("sha256")
          .update(canonicalJson(wish.essence ?? null))
          .digest("hex")
      : null;
    for (;;) {
      const earlier = keyed ? await this.#earlier(wish, digest) : undefined;
      if (earlier) return { state: earlier, replayed: true };
      // With no state, another request with the same key got in first.
      const state = await this.#admitted(() => this.#create(wish, digest));
      if (state) return { state, replayed: false };
    }
  }

  /** Starts it only if the guard, which is given the new execution's id, holds. */
  startIf(wish: Wish, guard: (executionId: string) => Query): Promise<State | undefined> {
    return this.#admitted(() => this.#create(wish, null, guard));
  }

  close(): Promise<void> {
    this.#closed = true;
    return this.#inFlight.idle();
  }

  async #admitted(create: () => Promise<State | undefined>): Promise<State | undefined> {
    const { maxInFlight } = this.#context.settings;
    if (this.#closed) throw new Problem("SHUTTING_DOWN", "The orchestrator is shutting down. Try again.");
    if (this.#inFlight.size >= maxInFlight) {
      throw new Problem(
        "OVERLOADED",
        `${maxInFlight} starts are in progress (maxInFlight). Try again later.`,
      );
    }
    return this.#inFlight.track(create());
  }

  async #earlier(wish: Wish, digest: string | null): Promise<State | undefined> {
    const [row] = await this.#context.db.read(lookUp(wish));
    if (!row) return undefined;
    if (row.requestDigest === digest) return this.#runner.read(row.id);
    const detail = wish.origin
      ? "This id or idempotencyKey was already used for a command with another target or other parameters."
      : "This idempotencyKey was already used to start the workflow with another input or version.";
    throw new Problem("IDEMPOTENCY_CONFLICT", detail, { executionId: row.id });
  }

  async #create(
    wish: Wish,
    requestDigest: string | null,
    guard?: (executionId: string) => Query,
  ): Promise<State | undefined> {
    const { clock, newId, settings, env } = this.#context;
    const {
      actor,
      essence: _,
      inputPath = "/input",
      idempotencyKey = null,
      correlationId,
      traceparent: parent,
      version: asked,
      input: written,
      startAt,
      ...given
    } = wish;
    const { tenant, workflow, depth = 0 } = wish;
    if (depth > settings.maxChildDepth) {
      const detail = `Starting "${workflow}" would pass the limit of ${settings.maxChildDepth} levels of executions that start one another (maxChildDepth).`;
      throw new Problem("LIMIT_EXCEEDED", detail);
    }
    const { version, revision } = await this.#versions.resolve(tenant, workflow, asked);
    const compiled = await this.#versions.compiled({ tenant, workflow, revision });
    const { value: input, errors } = compiled.inputs?.(written, inputPath) ?? {
      value: written,
      errors: [],
    };
    if (errors.length > 0) throw Problem.ofFields("INVALID_INPUT", errors);

    const id = newId();
    const known = { id, version, revision, input, idempotencyKey, timeoutMs: compiled.timeoutMs, ...given };
    const queue = queueFor(compiled, known, env);
    const attributes = { "waybill.tenant": tenant, "waybill.execution.id": id };
    const span = startSpan(
      `start ${workflow}`,
      isTraceparent(parent) ? parent : undefined,
      SpanKind.SERVER,
      attributes,
    );
    // So that the state in memory is the one that its stored JSON folds to.
    const start = withoutUndefined<Start>({
      level: compiled.definition.code ? levelOf(compiled.definition, revision) : undefined,
      // One that is late already is held, so that it times out before any step has an effect.
      startAt: startAt ?? (Date.parse(wish.deadline ?? "") <= clock.now() ? wish.deadline : undefined),
      correlationId: correlationId ?? id,
      // The id's digits rise with time, so the indexes by trace grow at their ends.
      traceparent: span.traceparent ?? traceparentOf(id.replaceAll("-", "")),
      ...known,
      ...queue,
    });
    try {
      return await this.#runner.start(compiled.program, { start, actor, requestDigest, guard: guard?.(id) });
    } finally {
      span.end();
    }
  }
}

function lookUp({ tenant, workflow, idempotencyKey, origin }: Wish): Query<ExecutionRow> {
  if (!origin)
    return executionByKey({
      tenant,
      workflow: toTextColumn(workflow),
      idempotencyKey: toTextColumn(idempotencyKey ?? ""),
    });
  const { id, idempotencyKey: commandKey } = origin.command;
  return executionsOfCommand({ tenant, commandId: toTextColumn(id), commandKey: toTextColumn(commandKey) });
}
