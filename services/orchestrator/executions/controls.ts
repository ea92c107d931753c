import { Type } from "@sinclair/typebox";
import { expectShape, field, type Json, Problem } from "@waybill/protocol";
import { type Caller, requireScope, tenantOf } from "@waybill/runtime";
import type { Workflows } from "../definitions/workflows.ts";
import type { Input } from "../engine/decide.ts";
import { SIGNAL_NAME, SIGNAL_NAME_HINT } from "../engine/work/waits.ts";
import { type Executions, noSuchExecution } from "./executions.ts";
import { ContextRequest, ReasonRequest, RetryRequest, SkipRequest, StepsRequest } from "./requests.ts";
import type { Runner } from "./runner.ts";
import type { ExecutionView } from "./views.ts";

export const SupplyRequest = Type.Object(
  { output: field.anyJson(), metadata: Type.Optional(field.anyObject({ description: "For the history." })) },
  { additionalProperties: false },
);

type Request = Input extends infer Each ? (Each extends Input ? Omit<Each, "actor"> : never) : never;

/** What callers can do to an execution that exists. Each answers with the execution, and is in its history. */
export class Controls {
  readonly #workflows: Workflows;
  readonly #executions: Executions;
  readonly #runner: Runner;

  constructor(workflows: Workflows, executions: Executions, runner: Runner) {
    this.#workflows = workflows;
    this.#executions = executions;
    this.#runner = runner;
  }

  cancel(caller: Caller, id: string, body: Json): Promise<ExecutionView> {
    return this.#ask(caller, id, () => ({
      type: "cancel",
      reason: reasonIn(body) ?? `Cancelled by ${caller.name}`,
    }));
  }

  pause(caller: Caller, id: string, body: Json): Promise<ExecutionView> {
    return this.#ask(caller, id, () => ({
      type: "pause",
      reason: reasonIn(body) ?? `Paused by ${caller.name}`,
    }));
  }

  resume(caller: Caller, id: string): Promise<ExecutionView> {
    return this.#ask(caller, id, () => ({ type: "resume" }));
  }

  retry(caller: Caller, id: string, body: Json): Promise<ExecutionView> {
    return this.#ask(caller, id, () => ({
      type: "retry",
      force: expectShape(RetryRequest, body, "INVALID_REQUEST").force ?? false,
    }));
  }

  skip(caller: Caller, id: string, stepId: string, body: Json): Promise<ExecutionView> {
    return this.#ask(caller, id, () => {
      const { reason, force } = expectShape(SkipRequest, body, "INVALID_REQUEST");
      return { type: "skip", stepId, reason: reason || `Skipped by ${caller.name}`, force: force ?? false };
    });
  }

  /** Completes a step with an output from outside, also one that has failed. */
  supply(caller: Caller, id: string, stepId: string, body: Json): Promise<ExecutionView> {
    return this.#ask(caller, id, () => {
      // It can pass over a task that is someone else's, as rewriting the workflow could.
      requireScope(caller, "workflows:write");
      const { output, metadata } = expectShape(SupplyRequest, body, "INVALID_REQUEST");
      return { type: "supply", stepId, output, metadata };
    });
  }

  setContext(caller: Caller, id: string, body: Json): Promise<ExecutionView> {
    return this.#ask(caller, id, () => ({
      type: "context",
      values: expectShape(ContextRequest, body, "INVALID_REQUEST"),
    }));
  }

  /** With an idempotency key, the same signal may be sent again safely. */
  signal(caller: Caller, id: string, name: string, body: Json, key?: string): Promise<ExecutionView> {
    return this.#ask(caller, id, () => {
      if (!SIGNAL_NAME.test(name))
        throw new Problem("INVALID_REQUEST", `That cannot name a signal. ${SIGNAL_NAME_HINT}`);
      return { type: "signal", name, body, key: key || undefined };
    });
  }

  addSteps(caller: Caller, id: string, body: Json): Promise<ExecutionView> {
    return this.#ask(caller, id, async () => {
      // A step may use any action, so adding one takes the right to write workflows.
      requireScope(caller, "workflows:write");
      const { steps } = expectShape(
        StepsRequest,
        Array.isArray(body) ? { steps: body } : body,
        "INVALID_REQUEST",
      );
      const state = await this.#runner.read(id, tenantOf(caller));
      if (!state) throw noSuchExecution(id);
      if (state.control.code)
        throw new Problem("WRONG_STATE", "Only its function can add steps to a code workflow's execution.");
      const { added } = state.control;
      await this.#workflows.checkAddition(state.execution, added, steps);
      return { type: "extend", steps, seen: added.length };
    });
  }

  async #ask(caller: Caller, id: string, request: () => Request | Promise<Request>): Promise<ExecutionView> {
    requireScope(caller, "executions:write");
    const state = await this.#runner.submit(
      id,
      { ...(await request()), actor: caller.name },
      tenantOf(caller),
    );
    if (!state) throw noSuchExecution(id);
    return this.#executions.view(state);
  }
}

function reasonIn(body: Json): string | undefined {
  return expectShape(ReasonRequest, body, "INVALID_REQUEST").reason || undefined;
}
