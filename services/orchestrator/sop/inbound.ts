import { formatTime, isJsonObject, type Json, type JsonObject, Problem } from "@waybill/protocol";
import { type Caller, fromJsonColumn, parseBody, toTextColumn } from "@waybill/runtime";
import type { OrchestratorContext } from "../context.ts";
import { CALLBACK, NOT_AN_OBJECT } from "../definitions/importers/opensop/index.ts";
import type { Runner } from "../executions/runner.ts";
import type { Orchestrator } from "../orchestrator.ts";
import { taskOfAssignee } from "../store/sop.ts";
import type { TaskView } from "../tasks/views.ts";
import { refusal, refuseAs, renaming } from "./dialect.ts";
import type { Processes } from "./processes.ts";
import type { Reader } from "./reader.ts";
import { refusedSignal } from "./views.ts";

/** The sender has no token, so it must not be able to fill the store. */
const MOST_KEPT = 20;
/** Whoever sends these gives up soon, and waits for no result. */
const PATIENCE_MS = 5000;

/** The requests that carry no token: a callback proves itself by its id, and a trigger by its signature. */
export class Inbound {
  readonly #context: OrchestratorContext;
  readonly #orchestrator: Orchestrator;
  readonly #runner: Runner;
  readonly #processes: Processes;
  readonly #reader: Reader;

  constructor(
    context: OrchestratorContext,
    orchestrator: Orchestrator,
    runner: Runner,
    processes: Processes,
    reader: Reader,
  ) {
    this.#context = context;
    this.#orchestrator = orchestrator;
    this.#runner = runner;
    this.#processes = processes;
    this.#reader = reader;
  }

  async callback(callbackId: string, bytes: Uint8Array): Promise<JsonObject> {
    const { db, settings } = this.#context;
    const assignee = CALLBACK + callbackId;
    const [row] = /^[\da-f-]{36}$/.test(callbackId) ? await db.read(taskOfAssignee({ assignee })) : [];
    if (!row) throw new Problem("NOT_FOUND", "There is no callback at this address.");
    const task = fromJsonColumn<TaskView>(row.task);
    const caller: Caller = {
      name: assignee,
      tenant: task.tenant,
      scopes: ["tasks:write", "executions:write"],
    };

    let payload: Json = Buffer.from(bytes).toString();
    try {
      payload = bytes.length === 0 ? {} : parseBody(bytes, settings.maxDepth);
      const data = isJsonObject(payload) ? payload : { [NOT_AN_OBJECT]: payload };
      await this.#orchestrator.tasks
        .resolve(caller, task.id, { data, metadata: { decided_by: "webhook" } })
        .catch(refuseAs(""));
    } catch (error) {
      if (error instanceof Problem && error.code !== "TASK_ENDED" && !error.transient)
        await this.#keepRefused(caller, task, payload, error);
      renaming({ TASK_ENDED: "callback_already_resolved", INVALID_REQUEST: "invalid_callback_payload" })(
        error,
      );
    }
    // The receiver may call back before it has answered the request, and be waiting for this reply to do so.
    const state = await this.#runner.read(task.executionId);
    const isSending = state?.steps.get(task.stepId.replace(/\.reply\.[^.]+$/, ""))?.endedAt === null;
    if (!isSending) await this.#settleBriefly(task.tenant, task.executionId);
    return { status: "received" };
  }

  async trigger(
    tenant: string,
    name: string,
    headers: Record<string, string>,
    bytes: Uint8Array,
  ): Promise<JsonObject> {
    const { process } = await this.#processes.named(toTextColumn(tenant), name);
    if (process.trigger?.type !== "webhook")
      throw refusal("trigger_not_configured", `The process "${name}" has no webhook trigger.`);
    try {
      const { executionId } = await this.#orchestrator.webhooks.receive(tenant, name, headers, bytes);
      if (executionId) await this.#settleBriefly(tenant, executionId);
      return { status: "started", instance_id: executionId };
    } catch (error) {
      if (!(error instanceof Problem && error.code === "INVALID_INPUT"))
        return renaming({ INTERNAL: "trigger_misconfigured" })(error);
      // Sending it again would not help, so the sender is not told to.
      this.#context.log.warn(
        { tenant, workflow: name, reason: error.message },
        "a trigger's payload started nothing",
      );
      return { status: "accepted", action: "logged", reason: error.message };
    }
  }

  async #settleBriefly(tenant: string, id: string): Promise<void> {
    const patience = new AbortController();
    const cancel = this.#context.clock.after(PATIENCE_MS, () => patience.abort());
    await this.#reader.settled(tenant, id, patience.signal).finally(cancel);
  }

  async #keepRefused(
    caller: Caller,
    { id, executionId }: TaskView,
    payload: Json,
    { message }: Problem,
  ): Promise<void> {
    const state = await this.#runner.read(executionId);
    if (
      state?.tasks.get(id)?.status !== "pending" ||
      (state.inbox.get(refusedSignal(id))?.length ?? 0) >= MOST_KEPT
    )
      return;
    const kept = { payload, reason: message, received_at: formatTime(this.#context.clock.now()) };
    await this.#orchestrator.controls.signal(caller, executionId, refusedSignal(id), kept);
  }
}
