import { bodyLimits, type Query, resultLimits } from "@waybill/runtime";
import { LRUCache } from "lru-cache";
import { queriesFor } from "../commands/messages.ts";
import type { OrchestratorContext } from "../context.ts";
import type { Workflows } from "../definitions/workflows.ts";
import { type Decision, decide, type Input } from "../engine/decide.ts";
import { stateBefore } from "../engine/fold.ts";
import type { Graph } from "../engine/graph.ts";
import type { Start } from "../engine/history.ts";
import type { State } from "../engine/state.ts";
import type { Circumstances } from "../engine/turn.ts";
import { insertExecution, updateExecution } from "../store/executions.ts";
import { appendEntry } from "../store/history.ts";
import { catchUp, type Loaded, loadState } from "../store/state.ts";
import { putStep } from "../store/steps.ts";

const CACHED_EXECUTIONS = 5000;
const CACHED_CHARACTERS = 32 * 1024 * 1024;

/** Called after each commit, with the whole state and what that commit decided. */
export type Observer = (state: State, decision: Decision) => void;

interface Letter {
  /** An input for another tenant's execution is treated as one for an execution that does not exist. */
  tenant: string | undefined;
  input: Input;
  resolve(state: State | undefined): void;
  reject(error: unknown): void;
}

/**
 * Feeds inputs to the engine and commits what it decides. The inputs that reach one execution while
 * its last commit is under way share the next. Recent states are cached; the compare-and-set on the
 * history's length is what makes a stale one harmless.
 */
export class Runner {
  readonly #context: OrchestratorContext;
  readonly #workflows: Workflows;
  readonly #observers: Observer[] = [];
  readonly #mailboxes = new Map<string, Letter[]>();
  readonly #cache = new LRUCache<string, Loaded>({ max: CACHED_EXECUTIONS, maxSize: CACHED_CHARACTERS });

  constructor(context: OrchestratorContext, workflows: Workflows) {
    this.#context = context;
    this.#workflows = workflows;
  }

  observe(observer: Observer): void {
    this.#observers.push(observer);
  }

  /** The new execution, or nothing if its idempotency key is taken. */
  async start(
    graph: Graph,
    start: Start,
    actor: string,
    requestDigest: string | null,
  ): Promise<State | undefined> {
    const circumstances = this.#circumstances();
    const loaded = { state: stateBefore(start, circumstances.now), characters: 0 };
    const decision = decide(graph, loaded.state, { type: "start", start, actor }, circumstances);
    const stored = await this.#commit(
      loaded,
      decision,
      insertExecution(decision.state.execution, requestDigest),
    );
    return stored ? loaded.state : undefined;
  }

  /** Resolves once the input's consequences are durable: with the state, or nothing if there is no such execution. */
  submit(executionId: string, input: Input, tenant?: string): Promise<State | undefined> {
    return new Promise((resolve, reject) => {
      const waiting = this.#mailboxes.get(executionId);
      const letter = { tenant, input, resolve, reject };
      if (waiting) return void waiting.push(letter);
      const mailbox = [letter];
      this.#mailboxes.set(executionId, mailbox);
      void this.#drain(executionId, mailbox);
    });
  }

  forget(executionId: string): void {
    this.#cache.delete(executionId);
  }

  async #drain(executionId: string, mailbox: Letter[]): Promise<void> {
    while (mailbox.length > 0) {
      const letters = mailbox.splice(0);
      try {
        const state = await this.#process(executionId, letters);
        for (const letter of letters) letter.resolve(state && isFor(state, letter) ? state : undefined);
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
    const { tenant, workflow: name, revision } = state.execution;
    const { graph } = await this.#workflows.compiled({ tenant, name, revision });

    for (let current = !cached || !db.replicas; ; current = true) {
      const inputs = letters.filter((letter) => isFor(state, letter)).map(({ input }) => input);
      const decision = this.#decideAll(graph, state, inputs);
      if (decision.entries.length === 0 && decision.effects.length === 0) {
        // Doing nothing has no compare-and-set, so it must not rest on a state that a replica has outrun.
        if (current || !(await catchUp(db, state))) return state;
      } else if (
        await this.#commit(loaded, decision, updateExecution(decision.state.execution, state.execution.seq))
      ) {
        return state;
      } else if (!(await catchUp(db, state))) {
        this.forget(executionId);
        return undefined;
      }
    }
  }

  #decideAll(graph: Graph, state: State, inputs: Input[]): Decision {
    const circumstances = this.#circumstances();
    const all: Decision = { entries: [], effects: [], state: state.fork() };
    for (const input of inputs) {
      const decision = decide(graph, all.state, input, circumstances);
      all.state.merge(decision.state);
      for (const entry of decision.entries) all.entries.push(entry);
      for (const effect of decision.effects) all.effects.push(effect);
    }
    return all;
  }

  /** The execution, its changed steps, its history and the messages that it owes, in one transaction. */
  async #commit(loaded: Loaded, decision: Decision, guard: Query): Promise<boolean> {
    const { execution } = decision.state;
    const entries = decision.entries.map((entry) => appendEntry(execution.id, entry));
    const steps = decision.state.changedSteps().map((step) => putStep(execution.id, step));
    const messages = queriesFor(this.#context, execution, decision.effects);
    if (!(await this.#context.db.commit({ guard, queries: [...entries, ...steps, ...messages] })))
      return false;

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
    const { maxAttempts, reaskAfter } = settings;
    const limits = { input: bodyLimits(settings), result: resultLimits(settings) };
    return { now: clock.now(), env, limits, maxAttempts, reaskAfterMs: reaskAfter };
  }
}

function isFor({ execution }: State, { tenant }: Letter): boolean {
  return tenant === undefined || tenant === execution.tenant;
}
