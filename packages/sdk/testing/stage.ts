import { AsyncLocalStorage } from "node:async_hooks";
import { durationMs } from "@waybill/protocol";
import { sleep } from "@waybill/runtime/time";
import type { Duration } from "../workflows/step.ts";
import type { TestError } from "./errors.ts";
import { answerOf, type Call, type Mock } from "./mocks.ts";
import type { Mocks } from "./options.ts";
import type { VirtualClock } from "./virtual-clock.ts";

const KINDS = { actions: "action", steps: "step", tasks: "task", signals: "signal" } as const;

/** Shared by all tests, because Node keeps each one for good. */
const performing = new AsyncLocalStorage<Stage>();

interface Performance {
  call: Call;
  /** How many of its waits on the virtual clock are open. */
  sleeps: number;
}

/** Where the test's own code runs. It knows which of that is at work, and which only waits for virtual time. */
export class Stage {
  /** To be thrown by whichever method of the test is waiting. */
  readonly faults: TestError[] = [];
  readonly #clock: VirtualClock;
  readonly #calls: Call[] = [];
  readonly #mocks = new Map<string, Mock>();
  readonly #counts = new Map<string, number>();
  readonly #open = new Set<Performance>();

  constructor(clock: VirtualClock) {
    this.#clock = clock;
  }

  mock(mocks: Mocks): void {
    for (const [plural, kind] of Object.entries(KINDS)) {
      for (const [name, mock] of Object.entries(mocks[plural as keyof Mocks] ?? {}))
        this.#mocks.set(`${kind} ${name}`, mock ?? null);
    }
  }

  mockOf(kind: Call["kind"], name: string): Mock | undefined {
    return this.#mocks.get(`${kind} ${name}`);
  }

  mocked(kind: Call["kind"]): string[] {
    return [...this.#mocks.keys()].flatMap((key) => (key.startsWith(kind) ? key.slice(kind.length + 1) : []));
  }

  callsOf(name: string | undefined): Call[] {
    return this.#calls.filter((call) => name === undefined || call.name === name);
  }

  get working(): Call[] {
    return [...this.#open].flatMap(({ call, sleeps }) => (sleeps === 0 ? call : []));
  }

  get sleeping(): Call[] {
    return [...this.#open].flatMap(({ call, sleeps }) => (sleeps > 0 ? call : []));
  }

  /** Whether the caller is a mock or a step, which must not wait for itself to finish. */
  get isCalling(): boolean {
    return performing.getStore() === this;
  }

  /** Records the call and gives the mock's answer. Once the signal aborts, nothing waits for that. */
  async perform(what: Omit<Call, "time">, mock: Mock, signal: AbortSignal): Promise<unknown> {
    signal.throwIfAborted();
    const call = { ...what, time: new Date(this.#clock.now()) };
    const key = `${call.kind} ${call.name}`;
    const index = this.#counts.get(key) ?? 0;
    this.#counts.set(key, index + 1);
    // A mock may change the input that it gets.
    this.#calls.push({ ...call, input: structuredClone(call.input) });

    const performance = { call, sleeps: 0 };
    const wait = (duration: Duration): Promise<void> => this.#sleep(performance, msOf(duration), signal);
    const leave = (): void => void this.#open.delete(performance);
    this.#open.add(performance);
    signal.addEventListener("abort", leave);
    try {
      return await performing.run(this, answerOf, mock, { ...call, index, signal, sleep: wait });
    } finally {
      signal.removeEventListener("abort", leave);
      leave();
    }
  }

  async #sleep(performance: Performance, ms: number, signal: AbortSignal): Promise<void> {
    performance.sleeps++;
    await sleep(this.#clock.punctual, ms, signal).finally(() => performance.sleeps--);
  }
}

export function msOf(duration: Duration): number {
  if (typeof duration !== "number") return durationMs(duration);
  if (duration >= 0) return duration;
  throw new RangeError(`${duration} is not a duration: time only moves forward.`);
}
