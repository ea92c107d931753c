import type { Client } from "../client/client.ts";
import { ROUTES } from "../client/generated.ts";
import { clientOn } from "../client/transport.ts";
import type { Json } from "../json.ts";
import type { StartOptions } from "../options.ts";
import type { Duration } from "../workflows/step.ts";
import { isWorkflow, type WorkflowSpec } from "../workflows/workflow.ts";
import { Driver } from "./driver.ts";
import { TestExecution } from "./execution.ts";
import { isFileSource, registerFiles } from "./files.ts";
import type { Call } from "./mocks.ts";
import type { Mocks, Outcome, RunOptions, TestOptions, WorkflowSource } from "./options.ts";
import { msOf } from "./stage.ts";
import { openWorld, type World } from "./world.ts";

/** The real engine, in memory, on a clock that moves only when the test moves it. */
export class TestWaybill {
  /** The whole API. A call resolves once all that follows from it has happened, and `wait` is ignored. */
  readonly api: Client;
  readonly #world: World;
  readonly #driver: Driver;
  #closing: Promise<void> | undefined;

  static async create(options: TestOptions = {}): Promise<TestWaybill> {
    const patienceMs = msOf(options.patience ?? "4s");
    const waybill = new TestWaybill(await openWorld(options), patienceMs);
    await waybill.#add(options.workflows ?? []).catch(async (error: unknown) => {
      await waybill.close();
      throw error;
    });
    return waybill;
  }

  /** @internal */
  constructor(world: World, patienceMs: number) {
    this.#world = world;
    this.#driver = new Driver(world, patienceMs);
    this.api = clientOn(async (request) => {
      this.#requireOpen();
      const reply = await world.transport({ ...request, headers: { ...request.headers, prefer: "wait=0" } });
      if (ROUTES[request.operation].method !== "GET") await this.#driver.settle();
      return reply;
    });
  }

  get now(): Date {
    return new Date(this.#world.clock.now());
  }

  /** Starts a code workflow, a file, or one of `workflows` by its name. Resolves once it has to wait, or has ended. */
  start<Input, Output>(
    workflow: WorkflowSpec<Input, Output>,
    input?: NoInfer<Input>,
    options?: StartOptions,
  ): Promise<TestExecution<Output>>;
  start<Output = Json>(
    workflow: string | URL,
    input?: unknown,
    options?: StartOptions,
  ): Promise<TestExecution<Output>>;
  async start(
    workflow: WorkflowSpec | string | URL,
    input?: unknown,
    options?: StartOptions,
  ): Promise<unknown> {
    this.#requireOpen();
    const isSpec = typeof workflow === "object" && !(workflow instanceof URL);
    const [file, another] = await this.#add(
      isSpec ? [workflow].filter(isWorkflow) : [workflow].filter(isFileSource),
    );
    if (another)
      throw new TypeError(`${workflow} holds several workflows. Put it in "workflows", and start one.`);
    const { waybill } = this.#world;
    const { id } = isSpec
      ? await waybill.start(workflow, input, options)
      : await waybill.start(file?.name ?? String(workflow), input, {
          ...options,
          version: options?.version ?? file?.version,
        });
    await this.#driver.settle();
    return this.execution(id);
  }

  execution<Output = Json>(id: string): TestExecution<Output> {
    return new TestExecution(this.api, id, this.#world, this.#driver);
  }

  /** Moves the clock by a duration, or to a time. All that is due on the way happens at its own time. */
  async advance(by: Duration | Date): Promise<void> {
    this.#requireOpen();
    const now = this.#world.clock.now();
    const ms = msOf(by instanceof Date ? by.getTime() - now : by);
    if (ms === Infinity)
      throw new RangeError("To skip all the time that an execution takes, call its finish().");
    await this.#driver.runTo(now + Math.ceil(ms));
  }

  /** Adds mocks, or replaces those of the same names, for the calls to come. */
  mock(mocks: Mocks): void {
    this.#world.stage.mock(mocks);
  }

  /** The actions, `step.run`s, tasks and waits for signals so far, oldest first; or only those with this name. */
  calls(name?: string): Call[] {
    return this.#world.stage.callsOf(name);
  }

  close(): Promise<void> {
    this.#closing ??= this.#world.close();
    return this.#closing;
  }

  /** Functions first, so that the files which call them can be checked. */
  async #add(sources: readonly WorkflowSource[]): Promise<{ name: string; version: string }[]> {
    const { family, orchestrator, settings } = this.#world;
    const files = sources.filter((source) => typeof source === "string" || source instanceof URL);
    const functions = sources.filter(isWorkflow);
    if (files.length + functions.length < sources.length)
      throw new TypeError('"workflows" takes what defineWorkflow returns, paths and the texts of files.');
    await family.add(functions);
    return files.length > 0 ? registerFiles(orchestrator, files, settings) : [];
  }

  #requireOpen(): void {
    if (this.#closing) throw new TypeError("This TestWaybill has been closed.");
  }
}

/** Runs one workflow to its end, skipping time. It resolves for a failed execution too: see its `status`. */
export function testWorkflow<Input, Output>(
  workflow: WorkflowSpec<Input, Output>,
  options?: RunOptions<NoInfer<Input>>,
): Promise<Outcome<Output>>;
export function testWorkflow<Output = Json>(
  workflow: string | URL,
  options?: RunOptions<unknown>,
): Promise<Outcome<Output>>;
export async function testWorkflow(
  workflow: WorkflowSpec | string | URL,
  { input, version, deadline, ...options }: RunOptions<unknown> = {},
): Promise<Outcome<unknown>> {
  const waybill = await TestWaybill.create(options);
  try {
    return await (await waybill.start(workflow as WorkflowSpec, input, { version, deadline })).finish();
  } finally {
    await waybill.close();
  }
}
