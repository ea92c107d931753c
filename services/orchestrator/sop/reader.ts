import { excerpt, type JsonObject, Problem } from "@waybill/protocol";
import { hasEnded, isOpen, type State } from "../engine/state.ts";
import type { Runner } from "../executions/runner.ts";
import type { Processes, Registered } from "./processes.ts";
import { type Standing, standingsOf } from "./steps.ts";
import { instanceOf, stepOf } from "./views.ts";
import type { Waits } from "./waits.ts";

/** A state goes on changing, so take what is needed from this before the next `await`. */
export interface Instance {
  state: State;
  registered: Registered;
  steps: Standing[];
}

export function wholeOf({ state, steps }: Instance): JsonObject {
  return Object.assign(instanceOf(state.execution), { steps: steps.map((step) => stepOf(step, state)) });
}

/** Reads executions as instances. Checks no scope. */
export class Reader {
  readonly #runner: Runner;
  readonly #processes: Processes;
  readonly #waits: Waits;

  constructor(runner: Runner, processes: Processes, waits: Waits) {
    this.#runner = runner;
    this.#processes = processes;
    this.#waits = waits;
  }

  async find(tenant: string, id: string): Promise<Instance | undefined> {
    const state = await this.#runner.read(id, tenant);
    const registered = state && (await this.#processes.at(state.execution));
    return state && registered && { state, registered, steps: standingsOf(registered.process, state) };
  }

  async get(tenant: string, name: string, id: string): Promise<Instance> {
    const instance = await this.find(tenant, id);
    if (instance?.state.execution.workflow === name) return instance;
    throw new Problem(
      "NOT_FOUND",
      `There is no instance "${excerpt(id)}" of the process "${excerpt(name)}".`,
    );
  }

  /** Resolves when the execution has ended, or waits for something outside it. */
  settled(tenant: string, id: string, signal: AbortSignal | undefined): Promise<void> {
    return this.#waits.until(id, signal, () => this.#isAtRest(tenant, id));
  }

  /** A parent rests only while its child does: a child that has ended is about to move it on. */
  async #isAtRest(tenant: string, id: string, isChild = false): Promise<boolean> {
    const state = await this.#runner.read(id, tenant);
    if (!state || hasEnded(state.execution)) return !isChild;
    if (state.execution.status === "running") return false;
    const open = [...state.steps.all().values()].filter((step) => isOpen(step));
    if (open.some(({ status }) => status === "retrying")) return false;
    for (const { child, runId, phase } of open)
      if (child && phase === "work" && !(runId && (await this.#isAtRest(tenant, runId, true)))) return false;
    return true;
  }
}
