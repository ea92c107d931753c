/**
 * Lets the executions that keep losing their workers run one at a time. One of them may be the cause,
 * and the others must not use up their attempts beside it.
 */
export class Quarantine<Suspect> {
  /** The first is running. */
  readonly #queue = new Map<Suspect, () => void>();

  admit(suspect: Suspect, run: () => void): void {
    if (this.#queue.set(suspect, run).size === 1) run();
  }

  /** For one that has got further, or has gone. */
  clear(suspect: Suspect): void {
    const [running] = this.#queue.keys();
    if (!this.#queue.delete(suspect) || running !== suspect) return;
    const [next] = this.#queue.values();
    next?.();
  }
}
