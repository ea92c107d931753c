import { setTimeout as pause } from "node:timers/promises";
import type { Client } from "./client/client.ts";
import type { Execution, HistoryEntry } from "./client/generated.ts";
import { paginate } from "./client/pages.ts";
import { ApiError, ExecutionError, type Failure } from "./errors.ts";
import type { Json } from "./json.ts";
import { msOf } from "./workflows/config.ts";
import type { Duration } from "./workflows/step.ts";
import { storable, UNLIMITED } from "./workflows/storable.ts";

const WAIT_SECONDS = 30;
const RETRY_MS = 250;

export interface ResultOptions {
  /** Rejects with a `TimeoutError` after this long. The execution goes on. */
  timeout?: Duration;
  signal?: AbortSignal;
}

/** One execution, of a file or a function. It holds nothing but the id. */
export class ExecutionHandle<Output = Json> {
  readonly id: string;
  readonly #api: Client;

  constructor(api: Client, id: string) {
    this.#api = api;
    this.id = id;
  }

  /** Waits for the output, through restarts of the server too. Rejects with an `ExecutionError`. */
  async result({ timeout, signal: given }: ResultOptions = {}): Promise<Output> {
    const timeoutMs = msOf(timeout ?? Infinity);
    const giveUpAt = Date.now() + timeoutMs;
    for (;;) {
      const wait = Math.max(0, Math.min(WAIT_SECONDS, (giveUpAt - Date.now()) / 1000));
      const execution = await this.#api.getExecution({ id: this.id, wait, signal: given }).catch(ifTransient);
      if (execution?.status === "completed") return execution.output as Output;
      if (execution?.status === "failed" || execution?.status === "cancelled")
        throw new ExecutionError(execution.error as Failure, this.id, execution.status);
      if (Date.now() >= giveUpAt) {
        const message = `The execution ${this.id} is ${execution?.status ?? "out of reach"} after ${timeoutMs} ms.`;
        throw new DOMException(message, "TimeoutError");
      }
      await pause(execution ? 0 : RETRY_MS, undefined, { signal: given });
    }
  }

  /** Its status and its steps, as they are now. */
  describe(): Promise<Execution> {
    return this.#api.getExecution({ id: this.id });
  }

  async history(): Promise<HistoryEntry[]> {
    const entries: HistoryEntry[] = [];
    for await (const entry of paginate(this.#api.getExecutionHistory, { id: this.id })) entries.push(entry);
    return entries;
  }

  /** One that nothing waits for yet is kept. With an idempotency key, it is safe to send again. */
  async signal(
    name: string,
    body?: unknown,
    { idempotencyKey }: { idempotencyKey?: string } = {},
  ): Promise<void> {
    const headers = idempotencyKey ? { "idempotency-key": idempotencyKey } : undefined;
    await this.#api.signalExecution({
      id: this.id,
      name,
      body: storable(body, "The signal", UNLIMITED),
      headers,
    });
  }

  async cancel(reason?: string): Promise<void> {
    await this.#api.cancelExecution({ id: this.id, body: { reason } });
  }

  async pause(reason?: string): Promise<void> {
    await this.#api.pauseExecution({ id: this.id, body: { reason } });
  }

  async resume(): Promise<void> {
    await this.#api.resumeExecution({ id: this.id });
  }

  /** Carries a failed execution on from the step that failed. */
  async retry(): Promise<void> {
    await this.#api.retryExecution({ id: this.id });
  }
}

function ifTransient(error: unknown): undefined {
  if (error instanceof ApiError && error.transient) return undefined;
  throw error;
}
