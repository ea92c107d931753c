import { Type } from "@sinclair/typebox";
import {
  excerpt,
  expectShape,
  field,
  type Json,
  type JsonObject,
  mapValues,
  Problem,
} from "@waybill/protocol";
import { type Caller, requireScope, tenantOf, toTextColumn } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import type { Field } from "../definitions/importers/opensop/index.ts";
import { hasEnded } from "../engine/state.ts";
import type { Orchestrator } from "../orchestrator.ts";
import { toExecution } from "../store/executions.ts";
import { awaitingWorkers, instanceCount, instancePage } from "../store/sop.ts";
import { refusal, refuseAs, renaming } from "./dialect.ts";
import { outputFaults } from "./outputs.ts";
import type { Processes } from "./processes.ts";
import { type Instance, type Reader, wholeOf } from "./reader.ts";
import type { Standing } from "./steps.ts";
import { instanceOf, stepOf } from "./views.ts";

const object = field.maybe(field.anyObject());
const text = field.maybe(Type.String({ maxLength: 2000 }));

export const StartBody = Type.Object({
  inputs: object,
  metadata: object,
  version: Type.Optional(Type.Unsafe<string | number | null>({ type: ["string", "number", "null"] })),
});
export const SubmitBody = Type.Object({
  outputs: object,
  decided_by: text,
  confidence: field.maybe(Type.Number()),
});
export const CancelBody = Type.Object({ reason: text });
export const InstancesQuery = Type.Object({
  state: Type.Optional(Type.String()),
  process: Type.Optional(Type.String()),
  limit: Type.Optional(Type.Integer({ default: 50, description: "At most 200." })),
  offset: Type.Optional(Type.Integer({ default: 0 })),
});

const LONGEST_QUEUE = 200;

export interface Address {
  name: string;
  id: string;
}

/** OpenSOP's requests about instances, as the operations that the REST API calls. */
export class Instances {
  readonly #context: OrchestratorContext;
  readonly #orchestrator: Orchestrator;
  readonly #processes: Processes;
  readonly #reader: Reader;

  constructor(
    context: OrchestratorContext,
    orchestrator: Orchestrator,
    processes: Processes,
    reader: Reader,
  ) {
    this.#context = context;
    this.#orchestrator = orchestrator;
    this.#processes = processes;
    this.#reader = reader;
  }

  async start(caller: Caller, name: string, body: Json, signal?: AbortSignal): Promise<JsonObject> {
    requireScope(caller, "executions:write");
    const tenant = tenantOf(caller);
    const { inputs, metadata, version: asked } = expectShape(StartBody, body, "INVALID_REQUEST");
    const { version, process } = await this.#processes.named(tenant, name, asked?.toString() || undefined);
    const request = {
      input: withBooleans(inputs ?? {}, process.inputs),
      version,
      metadata: { ...metadata, actor: actorOf(caller) },
    };
    const { execution } = await this.#orchestrator.executions
      .start(caller, name, request)
      .catch(refuseAs("inputs"));
    await this.#reader.settled(tenant, execution.id, signal);
    return wholeOf(await this.#reader.get(tenant, name, execution.id));
  }

  async get(caller: Caller, { name, id }: Address): Promise<JsonObject> {
    requireScope(caller, "executions:read");
    return wholeOf(await this.#reader.get(tenantOf(caller), name, id));
  }

  async list(caller: Caller, query: Json): Promise<JsonObject> {
    requireScope(caller, "executions:read");
    const asked = expectShape(InstancesQuery, query, "INVALID_REQUEST");
    const limit = Math.min(Math.max(asked.limit ?? 50, 1), 200);
    const offset = Math.min(Math.max(asked.offset ?? 0, 0), 2 ** 31 - 1);
    const filter = {
      tenant: tenantOf(caller),
      process: toTextColumn(asked.process ?? ""),
      state: toTextColumn(asked.state ?? ""),
    };
    const { db } = this.#context;
    const [rows, [count]] = await Promise.all([
      db.read(instancePage({ limit, offset, ...filter })),
      db.read(instanceCount(filter)),
    ]);
    return {
      instances: rows.map((row) => instanceOf(toExecution(row))),
      total: Number(count?.total),
      limit,
      offset,
    };
  }

  async cancel(caller: Caller, { name, id }: Address, body: Json): Promise<JsonObject> {
    requireScope(caller, "executions:write");
    const { reason = null } = expectShape(CancelBody, body, "INVALID_REQUEST");
    const { execution } = (await this.#reader.get(tenantOf(caller), name, id)).state;
    if (hasEnded(execution))
      throw refusal("invalid_transition", `The instance is already ${execution.status}.`);
    await this.#orchestrator.controls
      .cancel(caller, id, { reason })
      .catch(renaming({ EXECUTION_ENDED: "invalid_transition" }));
    return wholeOf(await this.#reader.get(tenantOf(caller), name, id));
  }

  async submit(
    caller: Caller,
    { name, id }: Address,
    stepId: string,
    body: Json,
    signal?: AbortSignal,
  ): Promise<JsonObject> {
    // The reply is the whole instance.
    requireScope(caller, "executions:read");
    const tenant = tenantOf(caller);
    const { outputs, decided_by, confidence = null } = expectShape(SubmitBody, body, "INVALID_REQUEST");
    const before = await this.#reader.get(tenant, name, id);
    const step = stepIn(before, stepId);
    await this.#complete(caller, before, step, withBooleans(outputs ?? {}, step.written.outputs), {
      decided_by: decided_by || actorOf(caller),
      confidence,
    })
      .catch(refuseAs("outputs"))
      .catch(
        renaming({
          TASK_ENDED: "step_not_submittable",
          WRONG_STATE: "step_not_submittable",
          EXECUTION_ENDED: "invalid_transition",
        }),
      );
    await this.#reader.settled(tenant, id, signal);
    const instance = await this.#reader.get(tenant, name, id);
    return { step: stepOf(stepIn(instance, stepId), instance.state), instance: wholeOf(instance) };
  }

  /** The steps that wait for a worker, oldest first. */
  async queue(caller: Caller, process = ""): Promise<JsonObject> {
    requireScope(caller, "tasks:read");
    const tenant = tenantOf(caller);
    const steps: JsonObject[] = [];
    const query = awaitingWorkers({ tenant, process: toTextColumn(process), limit: LONGEST_QUEUE });
    for (const { executionId } of await this.#context.db.read(query)) {
      const instance = await this.#reader.find(tenant, executionId);
      for (const { stepId, written, task } of instance?.steps ?? []) {
        if (written.type !== "automated" || written.run || task?.status !== "pending") continue;
        const names = {
          process_name: instance?.state.execution.workflow ?? null,
          step_id: stepId,
          step_name: written.name ?? written.id,
        };
        steps.push({ instance_id: executionId, ...names, inputs: task.data ?? {} });
      }
    }
    return { steps };
  }

  /** Answers the step's task. A step that has failed, or waits for something else, is given its outputs instead. */
  async #complete(
    caller: Caller,
    instance: Instance,
    step: Standing,
    outputs: JsonObject,
    metadata: JsonObject,
  ): Promise<unknown> {
    const { stepId, key, state, subState, task, written } = step;
    const { tasks, controls } = this.#orchestrator;
    if (task?.status === "pending") return tasks.resolve(caller, task.taskId, { data: outputs, metadata });
    if (key === undefined || !(state === "failed" || (state === "active" && subState !== "running")))
      throw refusal(
        "step_not_submittable",
        `The step ${stepId} is ${subState ?? state}, and takes no outputs.`,
      );
    const errors = outputFaults(instance, written, outputs, this.#context.env);
    if (errors.length > 0) throw Problem.ofFields("INVALID_REQUEST", errors);
    return controls.supply(caller, instance.state.execution.id, key, { output: outputs, metadata });
  }
}

/** OpenSOP's CLI sends `--output approved=false` as text, though it sends `true` as a boolean. */
function withBooleans(values: JsonObject, fields: Field[] = []): JsonObject {
  const isBoolean = (key: string): boolean =>
    fields.some(({ name, type }) => name === key && type === "boolean");
  return mapValues(values, (value, key) => (value === "false" && isBoolean(key) ? false : value));
}

function actorOf({ name, scopes }: Caller): string {
  return scopes === null && name !== "agent" ? "system" : "agent";
}

function stepIn({ steps }: Instance, stepId: string): Standing {
  const step = steps.find((each) => each.stepId === stepId);
  if (!step) throw new Problem("NOT_FOUND", `The instance has no step "${excerpt(stepId)}".`);
  return step;
}
