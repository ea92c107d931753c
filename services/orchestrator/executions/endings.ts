import { Watchers } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { ENDINGS } from "../engine/history.ts";
import { hasEnded, type State } from "../engine/state.ts";
import { endedExecution } from "../store/executions.ts";
import type { Runner } from "./runner.ts";
import type { Started } from "./starts.ts";

/** Lets a request wait for an execution to end. */
export class Endings {
  readonly #runner: Runner;
  readonly #watchers: Watchers<State>;

  constructor({ db, clock }: OrchestratorContext, runner: Runner) {
    this.#runner = runner;
    this.#watchers = new Watchers(db, clock, "execution", async (id) => {
      // Catching up would hold back the execution's inputs for a round trip, so the row is asked first.
      if (db.replicas && (await db.read(endedExecution({ id }))).length === 0) return undefined;
      const state = await runner.read(id);
      return state && hasEnded(state.execution) ? state : undefined;
    });
    this.#watchers.onEnded((id) => runner.forgetIfLive(id));
    runner.observe((state, { entries }) => {
      if (entries.some(({ type }) => ENDINGS.has(type))) this.#watchers.ended(state.execution.id, state);
    });
  }

  /** As `after`, for any execution. Nothing if the tenant has none with this id. */
  async read(id: string, tenant: string, ms: number): Promise<State | undefined> {
    // An ending on another replica drops the cached state. If that hint is lost, the wait's poll finds it.
    const cached = ms > 0 ? this.#runner.cached(id, tenant) : undefined;
    if (cached && !hasEnded(cached.execution)) return this.#wait(cached, ms, "running");
    const state = await this.#runner.read(id, tenant);
    return state && this.#wait(state, ms, "unknown");
  }

  /** The state once it has ended, or as it stands after `ms`. */
  after({ state, replayed }: Started, ms: number): Promise<State> {
    return this.#wait(state, ms, replayed ? "unknown" : "running");
  }

  /** Answers everyone who is waiting with the execution as it stands. */
  close(): void {
    this.#watchers.close();
  }

  async #wait(state: State, ms: number, known: "running" | "unknown"): Promise<State> {
    const { id } = state.execution;
    if (ms === 0 || hasEnded(state.execution)) return state;
    return (await this.#watchers.wait(id, ms, known)) ?? (await this.#runner.read(id)) ?? state;
  }
}
