import type { Failure, Json } from "@waybill/protocol";
import type { Cause, ExecutionError } from "./history.ts";
import type { Place } from "./places.ts";

/** What a decision still has to attend to. */
export type Item =
  | { type: "begin"; place: Place; cause: Cause }
  | { type: "retry"; place: Place }
  /** A branch may have run out of steps. */
  | { type: "settle"; branch: string }
  /** A branch has ended, and whoever holds it has to hear. */
  | { type: "closed"; branch: string; error?: ExecutionError }
  | { type: "complete"; place: Place; output: Json }
  | { type: "abort"; error: Failure & { stepId: string } };

type Begin = Extract<Item, { type: "begin" }>;

/**
 * A queue in place of recursion, so that ten thousand steps that end at once fit the stack. Steps
 * begin in order; everything else comes first, so that nothing begins in a branch that is about to end.
 */
export class Agenda {
  readonly #urgent: Item[] = [];
  readonly #turns: Begin[] = [];
  #taken = 0;
  /** By branch, the steps whose turn has come but that have not begun. */
  readonly #waiting = new Map<string, Set<Begin>>();

  begin(place: Place, cause: Cause = "turn"): void {
    const turn: Begin = { type: "begin", place, cause };
    this.#turns.push(turn);
    this.#waiting.set(place.branch, (this.#waiting.get(place.branch) ?? new Set()).add(turn));
  }

  add(item: Exclude<Item, Begin>): void {
    this.#urgent.push(item);
  }

  hasTurnsIn(branch: string): boolean {
    return Boolean(this.#waiting.get(branch)?.size);
  }

  dropTurnsIn(branch: string): Begin[] {
    const turns = [...(this.#waiting.get(branch) ?? [])];
    this.#waiting.delete(branch);
    return turns;
  }

  next(): Item | undefined {
    if (this.#urgent.length > 0) return this.#urgent.pop();
    for (let turn = this.#turns[this.#taken]; turn; turn = this.#turns[this.#taken]) {
      this.#taken++;
      if (this.#waiting.get(turn.place.branch)?.delete(turn)) return turn;
    }
    return undefined;
  }
}
