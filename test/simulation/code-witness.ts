import { canonicalJson } from "@waybill/protocol";
import { sql } from "@waybill/runtime";

const seqOf = sql("SELECT seq FROM executions WHERE id = :id");

/** What workers have sent, and what their functions have done and seen. */
export class CodeWitness {
  /** By the name of the request's caller. */
  checkpoints = new Map();
  /** The claims that reached their workers: an execution and a fence. */
  received = new Set();
  /** The workers that have been told to stop, and so may give up what they have. */
  leaving = new Set();
  /** Each time that a step's work began, with how long the stored history was then. */
  runs = [];
  #seen = new Map();
  #violation;

  constructor(violation) {
    this.#violation = violation;
  }

  /** For one run of a function, which must see what every other did, in the same order, as far as both get. */
  replayOf(executionId) {
    if (!this.#seen.has(executionId)) this.#seen.set(executionId, []);
    const seen = this.#seen.get(executionId);
    let position = 0;
    return (at, value) => {
      const now = `${canonicalJson(value)} from call ${at}`;
      seen[position] ??= now;
      const before = seen[position++];
      if (before !== now) this.#violation(`a replay of ${executionId} saw ${now}, and earlier ${before}`);
    };
  }

  /** Returns a number that no other run has. */
  ran({ id: workerId, world }, idempotencyKey, attempt, atMostOnce) {
    const [executionId, stepId] = idempotencyKey.split("/");
    const run = { workerId, executionId, stepId, attempt, atMostOnce };
    world.note(`${workerId} runs attempt ${attempt} of ${idempotencyKey}`);
    world.stores.orchestrator.read(seqOf({ id: executionId })).then(([{ seq }]) => {
      run.seq = seq;
    });
    return this.runs.push(run) - 1;
  }
}
