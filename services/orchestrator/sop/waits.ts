import type { OrchestratorContext } from "../context.ts";
import type { Runner } from "../executions/runner.ts";

/** A change on another replica, or in a child, is only found by looking again. */
const FIRST_LOOK_MS = 20;
const SLOWEST_LOOK_MS = 500;
const LONGEST_WAIT_MS = 300_000;

/** Lets a request wait until an execution reaches some state. `Endings` can wait only for its end. */
export class Waits {
  readonly #context: OrchestratorContext;
  readonly #sleepers = new Map<string, Set<() => void>>();
  #closed = false;

  constructor(context: OrchestratorContext, runner: Runner) {
    this.#context = context;
    runner.observe(({ execution }) => {
      for (const wake of this.#sleepers.get(execution.id) ?? []) wake();
    });
  }

  /** Asks after each change until the answer is yes, the caller has gone, or it has been too long. */
  async until(id: string, signal: AbortSignal | undefined, isThere: () => Promise<boolean>): Promise<void> {
    const { clock } = this.#context;
    const deadline = clock.now() + LONGEST_WAIT_MS;
    const sleepers = this.#sleepers.get(id) ?? new Set();
    let changed = (): void => {};
    const wake = (): void => changed();
    this.#sleepers.set(id, sleepers.add(wake));
    try {
      for (let ms = FIRST_LOOK_MS; ; ms = Math.min(ms * 2, SLOWEST_LOOK_MS)) {
        // Set before looking, so that a change in between is not missed.
        const change = new Promise<void>((resolve) => {
          changed = resolve;
        });
        if (this.#closed || signal?.aborted || clock.now() >= deadline || (await isThere())) return;
        const cancel = clock.after(ms, wake);
        await change;
        cancel();
      }
    } finally {
      sleepers.delete(wake);
      if (sleepers.size === 0) this.#sleepers.delete(id);
    }
  }

  /** Ends every wait, now and later. */
  close(): void {
    this.#closed = true;
    for (const sleepers of this.#sleepers.values()) for (const wake of sleepers) wake();
  }
}
