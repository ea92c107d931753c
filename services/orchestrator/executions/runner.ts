import { bodyLimits, type Query, resultLimits } from "@waybill/runtime";
import { LRUCache } from "lru-cache";
import { messageQueries } from "../commands/messages.ts";
import type { OrchestratorContext } from "../context.ts";
import type { Versions } from "../definitions/versions.ts";
import { decide, type Input } from "../engine/decide.ts";
import { stateBefore } from "../engine/fold/fold.ts";
import type { Program } from "../engine/graph.ts";
import type { Start } from "../engine/history.ts";
import { isSpent } from "../engine/links.ts";
import type { State } from "../engine/state.ts";
import type { Circumstances } from "../engine/turn.ts";
import type { Announce } from "../events/announcer.ts";
import { replyQueries } from "../events/outgoing.ts";
import { findExecution, insertExecution, updateExecution } from "../store/executions.ts";
import { appendEntry } from "../store/history.ts";
import { catchUp, type Loaded, loadState } from "../store/state.ts";
import type { Batch } from "./batch.ts";
import { projectionQueries } from "./projections.ts";

const CACHED_EXECUTIONS = 5000;
const CACHED_CHARACTERS = 32 * 1024 * 1024;

/** Called after each commit, with the whole state and what that commit decided. */
export type Observer = (state: State, decision: Batch) => void;

export interface Launch {
  start: Start;
  actor: string;
  requestDigest: string | null;
  /** Decides whether the execution is created, in place of its keys. */
  guard?: Query;
}

interface Letter {
  /** An input for another tenant's execution is treated as one for an execution that does not exist. */
  tenant: string | undefined;
  /** With none, the letter only asks for the state. */
  input: Input | undefined;
  resolve(state: State | undefined): void;
  reject(error: unknown): void;
  /** What the engine threw at this input, if anything. */
  refusal?: unknown;
}

/**
 * Feeds inputs to the engine and commits what it decides. The inputs that reach one execution while
 * its last commit is under way share the next. Recent states are cached; the compare-and-set on the
 * history's length is what makes a stale one harmless.
 */
export class Runner {
  readonly #context: OrchestratorContext;
  readonly #versions: Versions;
  readonly #announce: Announce;
  readonly #observers: Observer[] = [];
  readonly #mailboxes = new Map<string, Letter[]>();
  readonly #cache = new LRUCache<string, Loaded>({ max: CACHED_EXECUTIONS, maxSize: CACHED_CHARACTERS });

  constructor(context: OrchestratorContext, versions: Versions, announce: Announce) {
    this.#context = context;
    this.#versions = versions;
    this.#announce = announce;
  }

  observe(observer: Observer): void {
    this.#observers.push(observer);
  }

  /** The new execution, or nothing if its guard did not hold. */
  async start(program: Program, { start, actor, requestDigest, guard }: Launch): Promise<State | undefined> {
    const circumstances = this.#circumstances();
    const loaded = { state: stateBefore(start, circumstances.now), characters: 0 };
    const decision = decide(program, loaded.state, { type: "start", start, actor }, circumstances);
    const insert = insertExecution(decision.state.execution, requestDigest);
    // Others can find the execution a moment before this hears that it is stored. Their inputs wait.
    const mailbox: Letter[] = [];
    this.#mailboxes.set(start.id, mailbox);
    try {
      return (await this.#commit(loaded, decision, guard ?? insert, guard && insert))
        ? loaded.state
        : undefined;
    } finally {
      void this.#drain(start.id, mailbox);
    }
  }

  /**
   * Resolves once the input's consequences are durable: with the state, or nothing if there is no such
   * execution. The state goes on changing, so take what is needed from it at once.
   */
  submit(executionId: string, input: Input | undefined, tenant?: string): Promise<State | undefined> {
    return new Promise((resolve, reject) => {
      const waiting = this.#mailboxes.get(executionId);
      const letter = { tenant, input, resolve, reject };
      if (waiting) return void waiting.push(letter);
      const mailbox = [letter];
      this.#mailboxes.set(executionId, mailbox);
      void this.#drain(executionId, mailbox);
    });
  }

  /** The state as it is stored now. */
  read(executionId: string, tenant?: string): Promise<State | undefined> {
    return this.submit(executionId, undefined, tenant);
  }

  /** The state as this process last saw it, which a replica may have outrun. */
  cached(executionId: string, tenant: string): State | undefined {
    const state = this.#cache.peek(executionId)?.state;
    return state?.execution.tenant === tenant ? state : undefined;
  }

  forget(executionId: string): void {
    this.#cache.delete(executionId);
  }

  forgetIfLive(executionId: string): void {
    if (this.#cache.peek(executionId)?.state.execution.endedAt === null) this.forget(executionId);
  }

  async #drain(executionId: string, mailbox: Letter[]): Promise<void> {
    while (mailbox.length > 0) {
      const letters = mailbox.splice(0);
      try {
        const state = await this.#process(executionId, letters);
        for (const letter of letters) {
          if (letter.refusal) letter.reject(letter.refusal);
          else letter.resolve(state && isFor(state, letter) ? state : undefined);
        }
      } catch (error) {
        // The commit may have gone through after all, so the cached state cannot be trusted.
        this.forget(executionId);
        for (const { reject } of letters) reject(error);
      }
    }
    this.#mailboxes.delete(executionId);
  }

  async #process(executionId: string, letters: Letter[]): Promise<State | undefined> {
    const { db } = this.#context;
    const cached = this.#cache.get(executionId);
    const loaded = cached ?? (await loadState(db, executionId));
    if (!loaded) return undefined;
    if (!cached) this.#remember(loaded);
    const { state } = loaded;
    const { program } = await this.#versions.compiled(state.execution);

    for (let current = !cached || !db.replicas; ; current = true) {
      const decision = this.#decideAll(program, state, letters);
      if (decision.entries.length === 0 && decision.effects.length === 0) {
        // Doing nothing has no compare-and-set, so it must not rest on a state that a replica has outrun.
        if (current || letters.every((letter) => isRepeat(state, letter))) return state;
        if (await catchUp(db, state)) continue;
        return (await this.#stillExists(state)) ? state : undefined;
      }
      if (await this.#commit(loaded, decision, updateExecution(state.execution, decision.state.execution)))
        return state;
      if (!(await catchUp(db, state))) {
        this.forget(executionId);
        return undefined;
      }
    }
  }

  /** Another replica may have pruned it. */
  async #stillExists({ execution }: State): Promise<boolean> {
    const { db, clock, settings } = this.#context;
    const expired = execution.endedAt !== null && execution.endedAt < clock.now() - settings.retention / 2;
    if (!expired || (await findExecution(db, execution.id))) return true;
    this.forget(execution.id);
    return false;
  }

  #decideAll(program: Program, state: State, letters: Letter[]): Batch {
    const circumstances = this.#circumstances();
    const formerHolder = state.control.code?.holder?.workerId;
    const all: Batch = { entries: [], effects: [], state: state.fork(), formerHolder };
    for (const letter of letters) {
      letter.refusal = undefined;
      if (!letter.input || !isFor(state, letter)) continue;
      try {
        const decision = decide(program, all.state, letter.input, circumstances);
        all.state.merge(decision.state);
        all.unprompted ||= decision.entries.length > 0 && letter.input.type !== "checkpoint";
        for (const entry of decision.entries) all.entries.push(entry);
        for (const effect of decision.effects) all.effects.push(effect);
      } catch (error) {
        letter.refusal = error;
      }
    }
    return all;
  }

  /** The history, the tables that follow it, and every message that it owes, in one transaction. */
  async #commit(loaded: Loaded, decision: Batch, guard: Query, also?: Query): Promise<boolean> {
    const context = this.#context;
    const { execution } = decision.state;
    const entries = decision.entries.map((entry) => appendEntry(execution.id, entry));
    const announced = await this.#announce(decision);
    const queries = [
      ...(also ? [also] : []),
      ...entries,
      ...projectionQueries(context, loaded.state, decision),
      ...messageQueries(context, execution, decision.effects),
      ...replyQueries(context, decision),
      ...announced,
    ];
    if (!(await context.db.commit({ guard, queries }))) return false;

    loaded.state.merge(decision.state);
    for (const { params } of entries) loaded.characters += String(params.data).length;
    this.#remember(loaded);
    for (const observer of this.#observers) observer(loaded.state, decision);
    return true;
  }

  #remember(loaded: Loaded): void {
    // The cache measures only a value that it has not seen, and would refuse one above its whole size.
    const size = Math.min(loaded.characters + 1, CACHED_CHARACTERS / 2);
    this.#cache.set(loaded.state.execution.id, { ...loaded }, { size });
  }

  #circumstances(): Circumstances {
    const { clock, env, settings } = this.#context;
    const { maxAttempts, reaskAfter, escalationChannel } = settings;
    const publicUrl = this.#context.publicUrl();
    const limits = { input: bodyLimits(settings), result: resultLimits(settings) };
    return {
      now: clock.now(),
      env,
      limits,
      maxAttempts,
      reaskAfterMs: reaskAfter,
      escalationChannel,
      publicUrl,
    };
  }
}

function isFor({ execution }: State, { tenant }: Letter): boolean {
  return tenant === undefined || tenant === execution.tenant;
}

/** Most outcomes come twice, in the reply and in the event. */
function isRepeat(state: State, { input }: Letter): boolean {
  return input?.type === "outcome" && isSpent(state, input.commandId);
}
