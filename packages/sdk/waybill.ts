import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { expectShape, field, type JsonObject, withoutUndefined } from "@waybill/protocol";
import { type Backend, connectedBackend, embeddedBackend } from "./backend.ts";
import type { Client } from "./client/client.ts";
import { clientOn, type Transport } from "./client/transport.ts";
import { ApiError } from "./errors.ts";
import { ExecutionHandle } from "./handle.ts";
import type { Json } from "./json.ts";
import type { ConnectOptions, EmbeddedOptions, StartOptions, Worker, WorkerOptions } from "./options.ts";
import { Catalogue } from "./worker/catalogue.ts";
import { WorkerLoop } from "./worker/worker.ts";
import { msOf } from "./workflows/config.ts";
import { isNotFound, parseInput, register } from "./workflows/registration.ts";
import { storable, UNLIMITED } from "./workflows/storable.ts";
import type { WorkflowSpec } from "./workflows/workflow.ts";

const DEFAULT_CONCURRENCY = 100;

/** Starts workflows and runs workers, the same way whether the services are in this process or behind a URL. */
export class Waybill {
  /** Every operation of the HTTP API. */
  readonly api: Client;
  /** Where the HTTP API is. An embedded Waybill has one only if it was given a port. */
  readonly url: string | undefined;
  readonly #backend: Backend;
  readonly #transport: Transport;
  readonly #workers = new Set<Worker>();
  #closing: Promise<void> | undefined;
  #closed = false;

  /** Runs the orchestrator and the executor in this process, on SQLite or PostgreSQL. */
  static async embedded({ tenant, settings, ...common }: EmbeddedOptions = {}): Promise<Waybill> {
    if (tenant !== undefined) expectShape(field.tenant(), tenant, "INVALID_REQUEST", "tenant");
    const written = storable({ ...settings, ...withoutUndefined(common) }, "The options", UNLIMITED);
    return new Waybill(await embeddedBackend(written as JsonObject, tenant));
  }

  /** Uses a server. Nothing is sent until it is needed, and nothing connects to this process. */
  static async connect({ url, token, tenant }: ConnectOptions): Promise<Waybill> {
    return new Waybill(connectedBackend({ url, token, tenant }));
  }

  /** @internal */
  constructor(backend: Backend) {
    this.#backend = backend;
    this.#transport = async (request) => {
      if (this.#closed) throw closedError();
      return backend.transport(request).catch((error: unknown) => {
        throw this.#closed ? closedError() : error;
      });
    };
    this.api = clientOn(this.#transport);
    this.url = backend.url;
  }

  /** Resolves once the execution is stored. If no worker has the workflow yet, it waits for one. */
  start<Input, Output>(
    workflow: WorkflowSpec<Input, Output>,
    input?: NoInfer<Input>,
    options?: StartOptions,
  ): Promise<ExecutionHandle<Output>>;
  start<Output = Json>(
    workflow: string,
    input?: unknown,
    options?: StartOptions,
  ): Promise<ExecutionHandle<Output>>;
  async start(
    workflow: WorkflowSpec | string,
    given: unknown = {},
    options: StartOptions = {},
  ): Promise<unknown> {
    const spec = typeof workflow === "string" ? undefined : workflow;
    const input = storable(given ?? {}, "The input", UNLIMITED);
    if (spec?.config.input) await parseInput(spec, input);
    const { version = spec?.config.version, startAt, deadline, traceparent, ...rest } = options;
    const request = {
      name: spec?.name ?? String(workflow),
      body: { input, version, startAt: timeOf(startAt), deadline: timeOf(deadline), ...rest },
      headers: traceparent ? { traceparent } : undefined,
    };
    const { id } = await this.api.startExecution(request).catch(async (error: unknown) => {
      if (!spec || !isNotFound(error)) throw error;
      await register(this.api, spec);
      return this.api.startExecution(request);
    });
    return this.execution(id);
  }

  execution<Output = Json>(id: string): ExecutionHandle<Output> {
    return new ExecutionHandle(this.api, id);
  }

  /** Registers the workflows, and runs their executions until it is stopped. */
  async startWorker(options: WorkerOptions): Promise<Worker> {
    const { clock, punctual, embedded, warn } = this.#backend;
    const { workflows, concurrency = DEFAULT_CONCURRENCY, linger = "250ms", onError = warn } = options;
    const { name = `${hostname()}:${process.pid}` } = options;
    if (!Number.isSafeInteger(concurrency) || concurrency < 1)
      throw new TypeError(`A worker's concurrency is a whole number from 1, not ${concurrency}.`);
    if (typeof name !== "string" || name === "" || name.length > 256)
      throw new TypeError("A worker's name is a text of 1 to 256 characters.");
    const [id, lingerMs] = [randomUUID(), msOf(linger)];
    const catalogue = await Catalogue.register(this.api, workflows);
    if (this.#closing) throw closedError();
    const loop = new WorkerLoop({
      id,
      name,
      catalogue,
      concurrency,
      lingerMs,
      embedded,
      clock,
      punctual,
      // The user's listener must not be able to end the worker's polling.
      onError: (error) => void (async () => onError(error))().catch(warn),
      transport: this.#transport,
      random: Math.random,
    });
    const worker: Worker = {
      id,
      get active(): number {
        return loop.active;
      },
      stop: async ({ timeout = "20s" } = {}) => {
        await loop.stop(msOf(timeout));
        this.#workers.delete(worker);
      },
    };
    this.#workers.add(worker);
    await loop.start().catch(async (error: unknown) => {
      await worker.stop();
      throw error;
    });
    return worker;
  }

  /** Stops the workers that are still running, and lets go of the connections or the databases. */
  close(): Promise<void> {
    this.#closing ??= Promise.all([...this.#workers].map((worker) => worker.stop())).then(() => {
      this.#closed = true;
      return this.#backend.close();
    });
    return this.#closing;
  }
}

function closedError(): ApiError {
  return new ApiError({ status: 0, code: "CLOSED", detail: "This Waybill has been closed." });
}

function timeOf(time: Date | string | undefined): string | undefined {
  // An invalid date goes as its text, so that the refusal names the option.
  return time instanceof Date ? (time.toJSON() ?? String(time)) : time;
}
