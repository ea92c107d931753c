import { performance } from "node:perf_hooks";
import { formatDuration } from "@waybill/protocol";
import { TestError } from "./errors.ts";
import { realPause } from "./virtual-clock.ts";
import type { World } from "./world.ts";

const realNow = performance.now.bind(performance);

/** For this long after something has happened, the services' timers are kept to: some batch work or end a wait. */
const AFTERMATH_MS = 1000;
/** Twice the attempts that an execution may have, so only one that would go on for ever gets here. */
const MAX_JUMPS = 20_000;

/** Moves the virtual clock, and only while nothing is at work. */
export class Driver {
  readonly #world: World;
  readonly #patienceMs: number;
  readonly #ended = new Set<string>();
  #happenedAt = { virtual: 0, real: 0 };
  #queue: Promise<unknown> = Promise.resolve();

  constructor(world: World, patienceMs: number) {
    this.#world = world;
    this.#patienceMs = patienceMs;
    world.orchestrator.onEntry((id, { type }) => {
      this.#happenedAt = { virtual: world.clock.now(), real: realNow() };
      if (/^execution\.(completed|failed|cancelled)$/.test(type)) this.#ended.add(id);
      else if (type === "execution.retried") this.#ended.delete(id);
    });
  }

  /** Lets everything happen that can without time passing. */
  async settle(): Promise<void> {
    const { clock, stage } = this.#world;
    if (stage.isCalling) return;
    for (const since = realNow(); ; ) {
      await clock.idle();
      const [fault] = stage.faults.splice(0);
      if (fault) throw fault;
      const busy = this.#busy();
      if (!busy) return;
      if (realNow() - Math.max(since, this.#happenedAt.real) > this.#patienceMs) {
        const message = `${busy} is still at work after ${formatDuration(this.#patienceMs)} of real time, and the virtual clock waits for it. To test a timeout, mock it with \`never\`. If it is just slow, raise \`patience\`.`;
        throw new TestError("TOO_SLOW", message);
      }
      await realPause(1);
    }
  }

  async runTo(time: number): Promise<void> {
    await this.#exclusively(() => this.#run(time, () => false));
  }

  /** `idle` if nothing more will happen by itself, and `endless` if it never stops happening. */
  runToEnd(executionId: string, limit: number): Promise<"done" | "limit" | "idle" | "endless"> {
    return this.#exclusively(() => this.#run(limit, () => this.#ended.has(executionId)));
  }

  #exclusively<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#world.stage.isCalling)
      throw new TypeError("A mock cannot move the clock. Use its context's sleep().");
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => {});
    return result;
  }

  async #run(limit: number, isDone: () => boolean): Promise<"done" | "limit" | "idle" | "endless"> {
    const { clock, nextWakeAt } = this.#world;
    for (let jumps = 0; jumps < MAX_JUMPS || limit < Infinity; ) {
      do await this.settle();
      while (clock.fireNext());
      if (isDone()) return "done";
      if (clock.now() >= limit) return "limit";
      const next = Math.min(await nextWakeAt(), clock.nextAppointmentAt, limit);
      if (clock.nextChoreAt < Math.min(next, this.#happenedAt.virtual + AFTERMATH_MS + 1))
        clock.moveTo(clock.nextChoreAt);
      else if (next === Infinity) return "idle";
      else {
        clock.moveTo(next);
        jumps++;
      }
    }
    return "endless";
  }

  #busy(): string | undefined {
    const { stage, family } = this.#world;
    const [call] = stage.working;
    if (call) return `The ${call.kind} "${call.name}"`;
    const asleep = new Set(
      stage.sleeping.flatMap(({ kind, executionId }) => (kind === "step" ? executionId : [])),
    );
    return family.active > asleep.size ? "A workflow's function, outside its steps," : undefined;
  }
}
