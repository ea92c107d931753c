import { formatDuration } from "@waybill/protocol";
import type { Client } from "../client/client.ts";
import type { Execution, Task } from "../client/generated.ts";
import { paginate } from "../client/pages.ts";
import { ExecutionHandle, type ResultOptions } from "../handle.ts";
import type { Json } from "../json.ts";
import type { Duration } from "../workflows/step.ts";
import { nameOfStep, resolveTask } from "./answers.ts";
import type { Driver } from "./driver.ts";
import { TestError } from "./errors.ts";
import type { Outcome, TaskAnswer } from "./options.ts";
import { msOf } from "./stage.ts";
import { waitsOf } from "./stuck.ts";
import type { World } from "./world.ts";

/** A handle whose methods resolve once all that follows from them at this virtual time has happened. */
export class TestExecution<Output = Json> extends ExecutionHandle<Output> {
  readonly #api: Client;
  readonly #world: World;
  readonly #driver: Driver;

  /** @internal */
  constructor(api: Client, id: string, world: World, driver: Driver) {
    super(api, id);
    this.#api = api;
    this.#world = world;
    this.#driver = driver;
  }

  /** Skips time until it ends, however it does. `timeout` is virtual. Rejects if it can get no further. */
  async finish({ timeout = Infinity }: Pick<ResultOptions, "timeout"> = {}): Promise<Outcome<Output>> {
    const { clock, stage, waybill } = this.#world;
    const { workflow } = await this.describe();
    const stop = await this.#driver.runToEnd(this.id, clock.now() + msOf(timeout));
    if (stop !== "done") {
      const why = {
        idle: "can get no further",
        endless: "goes on and on, and has not ended",
        limit: stop === "limit" && `has not ended after ${formatDuration(msOf(timeout))}`,
      }[stop];
      const waits = await waitsOf(waybill.api, this.id, stage.sleeping);
      throw new TestError("STUCK", [`The execution of "${workflow}" ${why}.`, ...waits].join("\n  "));
    }
    const execution = await this.describe();
    return {
      ...execution,
      output: execution.output as Output,
      elapsedMs: Date.parse(execution.endedAt ?? "") - Date.parse(execution.createdAt),
      history: await this.history(),
      calls: (name) => stage.callsOf(name),
    };
  }

  /** As `finish`, but gives the output, or rejects with an `ExecutionError`. */
  override async result(options: Pick<ResultOptions, "timeout"> = {}): Promise<Output> {
    await this.finish(options);
    return super.result();
  }

  async status(): Promise<Execution["status"]> {
    return (await this.describe()).status;
  }

  /** Sends it now, or leaves it to be sent at a virtual time. By then the execution may have ended. */
  override async signal(
    name: string,
    body?: unknown,
    { after, at, ...options }: { idempotencyKey?: string; after?: Duration; at?: Date | string } = {},
  ): Promise<void> {
    if (after === undefined && at === undefined) return super.signal(name, body, options);
    const { clock, waybill, stage } = this.#world;
    const ms = msOf(at === undefined ? (after ?? 0) : new Date(at).getTime() - clock.now());
    const send = (): Promise<void> => waybill.execution(this.id).signal(name, body, options);
    clock.punctual.after(ms, () =>
      send().catch((cause: Error & { code?: string }) => {
        if (cause.code === "EXECUTION_ENDED") return;
        stage.faults.push(new TestError("BAD_ANSWER", `The signal "${name}": ${cause.message}`, { cause }));
      }),
    );
  }

  /** The open tasks of this execution and of those below it. */
  async tasks(): Promise<Task[]> {
    const { api } = this.#world.waybill;
    const tasks: Task[] = [];
    const ids = [this.id];
    for (const id of ids) {
      for await (const task of paginate(api.listTasks, { query: { execution: id, status: "pending" } }))
        tasks.push(task);
      for await (const child of paginate(api.listExecutions, { query: { parent: id } })) ids.push(child.id);
    }
    return tasks.sort((a, b) => a.createdAt.localeCompare(b.createdAt));
  }

  /** Answers the open task of the step with this name or id. Of several, the oldest. */
  async answer(step: string, answer: string | TaskAnswer): Promise<void> {
    const tasks = await this.tasks();
    const task =
      tasks.find(({ stepId }) => stepId === step) ?? tasks.find(({ stepId }) => nameOfStep(stepId) === step);
    if (task) return resolveTask(this.#api, task.id, answer);
    const open = tasks.map(({ stepId }) => `"${stepId}"`).join(", ");
    const others = open ? `These do: ${open}.` : `The execution is ${await this.status()}.`;
    throw new TestError("NO_TASK", `No step "${step}" has an open task. ${others}`);
  }
}
