import type { Duration } from "./workflows/step.ts";
import type { Workflow } from "./workflows/workflow.ts";

export interface ConnectOptions {
  url: string;
  token?: string;
  /** For the administrator's token, or a server with none. */
  tenant?: string;
}

export interface EmbeddedOptions {
  /** The folder for the SQLite files: `.waybill` unless given. One process at a time can use it. */
  data?: string;
  /** PostgreSQL instead, which any number of processes can share. */
  databaseUrl?: string;
  /** A folder of workflow files to register. */
  workflows?: string;
  /** Serves the HTTP API and the console too. 0 picks a free port. */
  port?: number;
  /** For the log on standard error: `warn` unless given. */
  logLevel?: "trace" | "debug" | "info" | "warn" | "error" | "fatal" | "silent";
  tenant?: string;
  /** Any other key of `waybill.yaml`. That file and the `WAYBILL_*` variables are not read. */
  settings?: Record<string, unknown>;
}

export interface StartOptions {
  /** Starts of one workflow with the same key share one execution. */
  idempotencyKey?: string;
  correlationId?: string;
  version?: string;
  startAt?: Date | string;
  /** The execution fails if it has not ended by then. */
  deadline?: Date | string;
  /** W3C, to continue a trace. */
  traceparent?: string;
}

export interface WorkerOptions {
  /** Of several versions of one workflow, the oldest first. */
  workflows: readonly Workflow[];
  /** How many executions it runs at once: 100 unless given. One that waits does not count. */
  concurrency?: number;
  /** Shown in histories. The host's name and the process id unless given. */
  name?: string;
  /** How long a function stays in memory for an action or a timer, which spares a replay: 250 ms unless given. */
  linger?: Duration;
  /** Hears when the orchestrator cannot be reached, or refuses the worker. The worker keeps trying. */
  onError?(error: unknown): void;
}

export interface Worker {
  readonly id: string;
  /** How many executions it has in memory. */
  readonly active: number;
  /** Lets the work in progress be stored, for 20 s unless given, and hands back whatever is left. */
  stop(options?: { timeout?: Duration }): Promise<void>;
}
