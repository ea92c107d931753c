import type { Declaration } from "@waybill/protocol";
import type { Declare, StepList, StepNode } from "../graph.ts";
import { type State, splitStepId } from "../state.ts";

/** Most steps are this, so it takes no entry in the history. */
const PLAIN_RUN: Declaration = { kind: "run" };

export function declarationOf(state: State, stepId: string): Declaration {
  return state.declarations.get(stepId) ?? PLAIN_RUN;
}

/** The main list of a function: the steps that it has asked for so far. Only `nodes` and `keys` visit them all. */
export class DeclaredList implements StepList {
  readonly holders: StepList["holders"] = NO_HOLDERS;
  readonly hasJumps = false;
  readonly byName: StepList["byName"] = this;
  readonly #declare: Declare;
  readonly #state: State;

  constructor(declare: Declare, state: State) {
    this.#declare = declare;
    this.#state = state;
  }

  get nodes(): StepNode[] {
    return this.keys().map((id) => this.#declare(id, declarationOf(this.#state, id)));
  }

  keys(): string[] {
    return [...this.#state.steps.all().keys()].filter((id) => splitStepId(id)[0] === "");
  }

  has(id: string): boolean {
    return this.#state.steps.get(id) !== undefined;
  }

  get(id: string): StepNode | undefined {
    return this.has(id) ? this.#declare(id, declarationOf(this.#state, id)) : undefined;
  }
}

const NO_HOLDERS: StepList["holders"] = new Map();
